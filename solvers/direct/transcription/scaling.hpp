#pragma once

#include <ocbench/model.hpp>

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// Finds scales that change with a problem's units, so that the iterates do not.
class Scaler {
public:
  explicit Scaler(const Problem& unit_problem);

  /// From what a guess, the bounds and the end values say. A variable of which they say nothing
  /// takes its scale from those that it drives or is driven by.
  Scales from_guess(const Extremal& guess);

  /// From how far the variables of a solution move. `earlier` stands in for those that do not.
  Scales from_solution(const Extremal& solution, const Scales& earlier);

  /// For an iterate that has outgrown the `earlier` scales.
  Scales widened(const Extremal& iterate, const Scales& earlier);

  /// With no variable's scale below that which the problem states, 1 by default.
  Scales plain(const Extremal& guess, const Scales& earlier);

private:
  /// The mean magnitudes of the rates and of their derivatives.
  struct Sensitivity {
    Vector rates;
    Matrix slopes;

    /// How far a state moves, given the scales that are known (not zero).
    double reach(int state, const Vector& scales) const;
    /// How large a variable must be to move a state whose scale is known; infinite if it cannot.
    double need(int column, const Vector& scales) const;
  };

  Point sample(const Extremal& extremal, int node, const Vector& nudges);
  Sensitivity sensitivity(const Extremal& guess, const Vector& scales);
  Vector stated_scales(const Extremal& guess) const;
  void fill_unknown(const Extremal& guess, Vector& scales);
  Scales with_rows(const Extremal& extremal, const Vector& variables);

  const Problem& problem_;
  Model model_;
  std::vector<const Variable*> variables_;
  Vector point_;
  Vector values_;
  Matrix jacobian_;
  Matrix hessian_;
};

/// The size against which an error in the cost counts: the cost's own, unless that is near zero.
/// It is never more than the referee's, and follows the cost's units where that one does not.
double cost_unit(const Problem& problem, const Scales& scales, double cost);

} // namespace ocbench::transcription
