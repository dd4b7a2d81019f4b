#pragma once

#include <array>
#include <vector>

#include "papers/kao/published/cycle.hpp"

namespace ocbench::kao {

/// The minimization algorithm of section 5. The virtual functions are the paper's rules for
/// starting, running and accepting a cycle.
class Minimization {
public:
  Minimization(restoration::Run& run, const Settings& settings);
  Minimization(const Minimization&) = delete;
  Minimization& operator=(const Minimization&) = delete;
  virtual ~Minimization() = default;

  /// The solution's table "cycles" is the paper's convergence history, as far as its first 200
  /// rows.
  Solution solve();

protected:
  /// The assumed nominal I.
  virtual Cycle::Start first_start() const;
  /// I lowered by the driving parameter, (83).
  virtual Cycle::Start driven_start() const { return {cost_parameter_ - driving_}; }
  virtual Cycle::Ending run_cycle() { return cycle_.restore(); }
  /// Whether a smaller k may follow the last cycle. A violation of (90) or (94) ends the algorithm.
  virtual bool may_retry() const { return ending_ == Cycle::Ending::restored; }
  /// Cycles from the last feasible solution, bisecting k by (86), until one satisfies (82).
  virtual bool lower_cost();

  const Settings& settings_;
  Cycle cycle_;
  Cycle::Ending ending_ = Cycle::Ending::restored; ///< of the last cycle
  double cost_parameter_ = 0;                      ///< I at the end of the last accepted cycle
  double driving_;                                 ///< k

private:
  bool first_cycle();
  bool finished();
  bool next_cycle();
  void accept_cycle();
  void log_cycle(int bisections);

  restoration::Run& run_;
  std::int64_t cycles_ = 0; ///< Nc
  double total_iterations_ = 0;
  std::vector<std::array<double, 8>> rows_;
};

} // namespace ocbench::kao
