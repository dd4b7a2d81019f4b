#pragma once

#include "direct/riccati/line_search.hpp"
#include "direct/transcription/direct_method.hpp"

namespace ocbench::riccati {

/// The primal-dual interior-point method of Wächter and Biegler (2006) on one staged program.
/// Only construction, and the message of a failure, allocate.
class InteriorPoint {
public:
  InteriorPoint(StagedProgram& program, const transcription::Goal& goal, Progress& progress);

  /// Moves `point` to a solution, or as far as it can.
  Solution solve(transcription::PrimalDual& point);

private:
  bool start(const transcription::PrimalDual& point);
  /// Each returns false once it has ended `solution`.
  bool carry_on(Solution& solution);
  bool take_step(Solution& solution);
  bool recover(Solution& solution);
  bool restore_to(double target, Solution& solution);

  double cost_tolerance() const;
  double least_mu() const;
  bool has_converged() const;
  void lower_mu();
  void predict_and_correct();
  void learn_from(const LineSearch::Result& result);

  transcription::Goal goal_;
  Progress& progress_;
  Workspace work_;
  LineSearch search_;
  bool linear_quadratic_;
  bool predicting_ = false; ///< Mehrotra's rule chooses mu
  double mu_;
  int steps_ = 0;
  double first_cost_ = 0;
  double offset_ = 1; ///< how much more rounding there is than usual, since a state is far from 0
  double dual_error_ = 0;
  double violation_ = 0;
  /// What the last step was expected to gain, if it was a whole Newton step.
  double decrement_ = infinity;
  /// The least regularisation, raised while steps have to be cut short.
  double damping_ = 0;
  int short_steps_ = 0; ///< in a row
  int idle_steps_ = 0;  ///< in a row, in which the barrier cost has stayed near `idle_cost_`
  double idle_cost_ = infinity;
  int saddles_ = 0;
  double last_gain_ = infinity;
  /// Since mu last fell, a step has needed inertia correction.
  bool nonconvex_ = false;
  int nonconvex_steps_ = 0;
  double restored_from_ = infinity; ///< the least infeasibility at which restoration has begun
};

} // namespace ocbench::riccati
