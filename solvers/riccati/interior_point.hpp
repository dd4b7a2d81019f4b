#pragma once

#include "riccati/filter.hpp"
#include "riccati/workspace.hpp"
#include "transcription/direct_method.hpp"

namespace ocbench::riccati {

/// The primal-dual interior-point method of Wächter and Biegler (2006) on one staged program.
/// Only construction, and the message of a failure, allocate.
class InteriorPoint {
public:
  InteriorPoint(StagedProgram& program, const transcription::Goal& goal, Progress& progress);

  /// Moves `point` to a solution, or as far as it can.
  Solution solve(transcription::PrimalDual& point);

private:
  bool start_cold();
  bool start_warm(const transcription::PrimalDual& point);
  void estimate_multipliers();
  void iterate(Solution& solution);
  double cost_tolerance() const;
  double least_mu() const;
  bool has_converged() const;
  void lower_mu();
  void predict_and_correct();
  bool search_line();
  bool try_corrections(double length);
  bool accepts_trial(double length);
  bool recover(Solution& solution);

  transcription::Goal goal_;
  Progress& progress_;
  Workspace work_;
  Filter filter_;
  Step correction_;
  Vector corrected_residuals_;
  bool linear_quadratic_;
  bool linearised_ = false;
  bool predicting_ = false; ///< Mehrotra's rule chooses mu
  double mu_;
  double dual_error_ = 0;
  double violation_ = 0;
  /// What the last step was expected to gain, if it was a whole Newton step.
  double decrement_ = infinity;
  double last_length_ = 1;
  int short_steps_ = 0;
  double restored_from_ = infinity; ///< the least infeasibility at which restoration has begun
};

} // namespace ocbench::riccati
