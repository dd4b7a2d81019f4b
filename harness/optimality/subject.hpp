#pragma once

#include "optimality/multipliers.hpp"
#include "referee/examination.hpp"

namespace ocbench::optimality {

/// A replayed trajectory whose optimality is in question. Its replay came to the end.
struct Subject {
  const NormalForm& form;
  const referee::Examination& examination;
  double tolerance = 0;
  bool convex = false; ///< the problem is proved convex

  const Problem& problem(int phase) const { return form.phases[phase].problem; }
  const Trajectory& path(int phase) const { return examination.details.paths[phase]; }
  const ErrorScales& scales(int phase = 0) const {
    return examination.details.scales.phases[phase];
  }
  const referee::Schedule& schedule() const { return examination.schedule; }
  const Vector& parameters() const { return schedule().trajectory.parameters; }

  double horizon() const { return schedule().boundaries.back() - schedule().boundaries.front(); }
  /// Costs here are minimised: the problem's own times this.
  double sign() const { return cost_sign(problem(0)); }
  double cost() const { return sign() * examination.judgement.cost.value_or(0); }
  /// What the tolerance on the cost is a part of.
  double cost_unit() const { return scales().cost(cost()); }

  /// How far a variable moves, or would have to.
  double distance(Symbol variable, int phase = 0) const {
    const ErrorScales& all = scales(phase);
    const auto& kind = variable.kind == SymbolKind::state     ? all.states
                       : variable.kind == SymbolKind::control ? all.controls
                                                              : all.parameters;
    return kind[variable.index].distance > 0 ? kind[variable.index].distance : 1;
  }
  double distance(const StageConstraint& constraint, int phase) const {
    if (constraint.path < 0) {
      return distance(constraint.variable, phase);
    }
    const double found = scales(phase).path[constraint.path].distance;
    return found > 0 ? found : 1;
  }
};

} // namespace ocbench::optimality
