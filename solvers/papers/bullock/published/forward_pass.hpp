#pragma once

#include "papers/bullock/published/backward_pass.hpp"

namespace ocbench::bullock {

/// The forward integration of Fig. 6.1.
class ForwardPass {
public:
  /// `as_listed` follows appendix B, the program of Example D, in two details: the coefficients of
  /// (6.8) come from the new states, and between nodes the rates are averaged and not the control.
  ForwardPass(Plant& plant, int steps, bool as_listed);

  /// Integrates the states under a law from node `from`. The trial comes in as a copy of the
  /// nominal, in which only the initial states may have moved. False if the states escape.
  bool run(const Path& nominal, const ControlLaw& law, int from, Path& trial);

  /// Integrates under the nominal's own controls, with the same restart of the integrator as a law
  /// has.
  bool run_open_loop(const Path& nominal, int restart, Path& trial);

  /// lambda + dlambda at the final time of the last run, if the law had an open-loop part.
  const double* final_costate() const { return final_costate_.data(); }

  /// The last trial is now the nominal.
  void accept() { std::swap(nominal_costs_, trial_costs_); }

private:
  bool under_feedback(const Path& nominal, const ControlLaw* law, int from, int to, Path& trial);
  bool over_last_tenth(const Path& nominal, const ControlLaw& law, Path& trial);
  void start(int node, const Path& trial);
  void measure(const Path& nominal, int node, const double* states);
  void add_half_control(const Path& nominal, const ControlLaw* law, int node);
  void state_rates(const Path& nominal, int node, const double* states, double* out);
  bool store(int node, const double* values, Path& trial);
  bool close(Path& trial);

  Plant& plant_;
  int n_;
  Accessory accessory_;
  bool as_listed_;
  Hamiltonian on_trial_;
  Adams integrator_;
  Adams last_integrator_;
  Vector values_; ///< the states, the running cost, and over the last tenth dlambda
  Vector deviation_;
  Vector correction_;
  Vector control_;
  Vector final_costate_;
  Vector nominal_costs_; ///< the running cost up to each node, for a restart there
  Vector trial_costs_;
};

} // namespace ocbench::bullock
