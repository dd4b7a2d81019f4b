#pragma once

#include "direct/transcription/staged_program.hpp"

namespace ocbench::riccati {

using transcription::Series;
using transcription::StagedProgram;

/// A point of the interior-point method, with what has been evaluated there.
struct Candidate {
  Vector variables;   ///< the program's, then the slacks
  Vector multipliers; ///< of the rows, for the scaled cost
  Vector residuals;
  Vector gradient;          ///< of the Lagrangian without the bounds; zero for a fixed variable
  double cost = 0;          ///< scaled
  double infeasibility = 0; ///< theta: the scaled residuals, integrated over the horizon
  double barrier = 0;       ///< the barrier terms, for a barrier parameter of 1
};

/// A staged program with a slack for each inequality row and its cost scaled, so that all rows are
/// equalities and only variables have bounds. Variables and rows keep their units: Newton's method
/// does not see them, so the scales enter only the norms and the regularisation.
class SlackForm {
public:
  struct Rows : Series {
    int slack = -1; ///< the variable that the first of an inequality's rows equals
  };

  explicit SlackForm(StagedProgram& staged);

  Candidate blank_state() const;
  int variable_count() const { return variable_count_; }

  /// Sets each slack to the value of its row. False if one is not finite.
  bool match_slacks(Candidate& state) const;
  /// Fills in all but `barrier`. False if something is not finite.
  bool evaluate(Candidate& state, bool with_cost = true) const;
  /// Where a one-sided row is further from its bound than its slack is, moves the slack to it,
  /// which lowers both the barrier and the infeasibility.
  void reset_slacks(Candidate& state) const;
  /// The sum of the scaled defects, or the largest scaled residual of another row.
  double violation(const Vector& residuals) const;
  double infeasibility(const Vector& residuals) const;

  /// The most that a parameter is, or another variable moves over the horizon, in its scale.
  double scaled_movement(const Vector& values) const;
  /// The largest entry of a step in the program's own variables, in their scales.
  double scaled_size(const Vector& step) const;

  StagedProgram& program;
  double cost_weight;
  std::vector<Series> variables;
  std::vector<Rows> rows;

private:
  int variable_count_;
};

} // namespace ocbench::riccati
