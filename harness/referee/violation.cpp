#include "referee/violation.hpp"

#include <fmt/format.h>

#include "expression/print.hpp"

namespace ocbench::referee {

Sides sides_of(const Relation& relation) {
  int sign = relation.comparison == Comparison::at_most ? 1 : -1;
  sign = relation.comparison == Comparison::equal ? 0 : sign;
  if (relation.left.constant()) {
    return {relation.right, relation.left, -sign};
  }
  return {relation.left, relation.right, sign};
}

double scaled_gap(const Miss& sides, const DivisorLimits& limits) {
  return (sides.reached - sides.wanted) /
         limits(std::max(std::abs(sides.reached), std::abs(sides.wanted)));
}

Expression scaled_gap(const Sides& sides, const DivisorLimits& limits) {
  const Expression size = max(abs(sides.reached), abs(sides.wanted));
  Expression divisor = max(std::max(1.0, limits.least), size);
  if (limits.most < infinity) {
    divisor = max(min(divisor, limits.most), limits.round_off * size);
  }
  return (sides.reached - sides.wanted) / divisor;
}

std::string relation_name(const Problem& problem, const std::string& kind, int index) {
  const auto written = problem.texts.find(fmt::format("constraints.{}[{}]", kind, index));
  const Relation& relation = (kind == "path"      ? problem.path
                              : kind == "initial" ? problem.initial_constraints
                                                  : problem.terminal)[index];
  return fmt::format("{} constraint {}", kind,
                     written == problem.texts.end() ? to_text(relation, problem) : written->second);
}

std::string bound_name(const Variable& variable, bool upper) {
  return fmt::format("bound {} {} {:.9g}", variable.name,
                     upper ? "<=" : ">=", upper ? variable.upper : variable.lower);
}

} // namespace ocbench::referee
