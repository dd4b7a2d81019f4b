#pragma once

#include <optional>
#include <string_view>

#include <ocbench/solver.hpp>

#include "papers/restoration/published/particular_solutions.hpp"

namespace ocbench::restoration {

/// Whether the states follow from the controls (Kao) or are iterates themselves (Miele).
enum class States { integrated, iterated };

/// One algorithm's work on one mesh: the problem, the current iterate and how it ends. The virtual
/// functions are the papers' rules for the step, the acceptance test and the stopping test.
class Run {
public:
  /// Starts from the request's warm start or the guesses. Needs the option `p_tolerance`.
  Run(const Problem& problem, const Request& request, Shooting& shooting, States states,
      ChangeOfBasis change_basis = nullptr);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  virtual ~Run() = default;

  /// Solves the two-point problem about `nominal`. False, with the run ended, if it cannot.
  virtual bool linearise();
  /// Room for two-point problems about other iterates than `nominal`.
  ParticularSolutions new_solutions() const { return {shooting, norms, change_basis_}; }
  /// Evaluates `from + step * change` into `to`, which may be `from`.
  void move(const Nominal& from, double step, const Vector& change, Nominal& to);
  void record(const Nominal& trial);

  /// The factor of the cost in a step's direction.
  virtual double cost_weight() const { return 1; }
  /// How far a gradient step may move the controls and parameters.
  virtual double longest_change() const { return infinity; }
  /// Sees the end of each step from `nominal` before it is taken, and may replace it.
  virtual void revise_step(Nominal& /*end*/) {}

  double constraint_error(const Nominal& trial) const { return norms.constraint_error(trial); }
  /// Kao's (78) and Miele's (14).
  bool feasible(const Nominal& trial) const { return constraint_error(trial) <= p_tolerance; }
  /// Whether a feasible trial is better than `nominal`: Kao's (82).
  virtual bool costs_less(const Nominal& trial) const { return trial.cost < nominal.cost; }

  /// The error in the cost that the request's tolerance allows.
  double allowed_cost_error() const;
  /// Miele's (15), with an epsilon 2 that follows from the request's tolerance.
  virtual bool optimal() const;
  /// The milder test for a method that can make no further step.
  virtual bool nearly_optimal() const;

  /// Whether a limit on work has ended the run.
  bool out_of_work() { return request.progress.stops(solution); }
  /// Ends a run that can make no further step: as converged if that is near enough and allowed.
  void end_without_step(Status status, std::string_view why, bool may_converge = true);
  /// The answer at `nominal`.
  virtual Solution finish();

  const Problem& problem;
  const Request& request;
  /// The P that counts as feasible: Kao's epsilon and Miele's epsilon 1.
  const double p_tolerance;
  Shooting& shooting;
  Norms norms;
  ParticularSolutions solutions; ///< about `nominal`, after `linearise`
  Nominal nominal;
  Solution solution;

private:
  void choose_starting_states();
  bool gradient_within(double share) const;

  States states_;
  ChangeOfBasis change_basis_;
  bool has_multipliers_ = false;
  mutable std::optional<double> cost_divisor_; ///< found once, near the end of the run
};

} // namespace ocbench::restoration
