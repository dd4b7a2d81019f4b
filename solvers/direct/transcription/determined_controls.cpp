#include "direct/transcription/determined_controls.hpp"

#include <algorithm>

namespace ocbench::transcription {
namespace {

/// Straight controls keep an equality that is affine in them and in the time.
bool is_kept_by_straight_controls(const Expression& residual) {
  return !depends_on(residual, SymbolKind::state) &&
         degrees({residual}, {SymbolKind::control, SymbolKind::time})[0] <= 1;
}

/// The only control that is still free in an equality, or else one whose factor is a constant. It
/// must not be in the `used` equations, so that all of them together are triangular.
std::optional<int> determined_by(const Segment& segment, const Expression& residual,
                                 const std::vector<Symbol>& used, bool only_if_alone) {
  std::vector<Symbol> free = symbols_in({residual});
  std::erase_if(free, [&](Symbol symbol) {
    return symbol.kind != SymbolKind::control || segment.is_algebraic(symbol.index);
  });
  const std::vector<Expression> slopes = gradient(residual, free);
  for (std::size_t i = 0; i < free.size(); ++i) {
    const Variable& control = segment.problem.controls[free[i].index];
    const bool solvable = free.size() == 1
                              ? !is_zero(slopes[i])
                              : !only_if_alone && slopes[i].constant().value_or(0) != 0;
    if (solvable && control.lower < control.upper && std::ranges::count(used, free[i]) == 0) {
      return free[i].index;
    }
  }
  return {};
}

void mark_determined(Segment& segment) {
  const std::vector<Constraint> path = path_constraints(segment.problem);
  std::vector<Expression> equations;
  for (const Segment::Algebraic& algebraic : segment.algebraics) {
    equations.push_back(path[algebraic.equation].residual);
  }
  const auto mark_one = [&](bool only_if_alone) {
    for (int i = 0; i < static_cast<int>(path.size()); ++i) {
      const auto& [residual, equality] = path[i];
      if (!equality || segment.is_equation(i) || is_kept_by_straight_controls(residual)) {
        continue;
      }
      if (const auto control =
              determined_by(segment, residual, symbols_in(equations), only_if_alone)) {
        segment.algebraics.push_back({*control, i, true});
        equations.push_back(residual);
        return true;
      }
    }
    return false;
  };
  while (mark_one(true) || mark_one(false)) {
  }
}

} // namespace

SegmentedProblem with_determined_controls(SegmentedProblem problem) {
  std::ranges::for_each(problem.segments, mark_determined);
  return problem;
}

std::optional<SegmentedProblem> with_controls_as_stated(const SegmentedProblem& problem) {
  if (std::ranges::none_of(problem.segments, &Segment::has_determined_controls)) {
    return {};
  }
  SegmentedProblem stated = problem;
  for (Segment& segment : stated.segments) {
    std::erase_if(segment.algebraics, [](const Segment::Algebraic& own) { return own.is_control; });
  }
  return stated;
}

} // namespace ocbench::transcription
