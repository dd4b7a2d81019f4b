#include "referee/violation.hpp"

#include <fmt/core.h>

#include "expression/print.hpp"

namespace ocbench::referee {

Expression scaled_gap(const Relation& relation) {
  const Expression gap = relation.comparison == Comparison::at_least
                             ? relation.right - relation.left
                             : relation.left - relation.right;
  return gap / max(1, max(abs(relation.left), abs(relation.right)));
}

std::string relation_name(const Problem& problem, const std::string& kind, int index) {
  const auto written = problem.texts.find(fmt::format("constraints.{}[{}]", kind, index));
  const Relation& relation = (kind == "path" ? problem.path : problem.terminal)[index];
  return fmt::format("{} constraint {}", kind,
                     written == problem.texts.end() ? to_text(relation, problem) : written->second);
}

std::string bound_name(const Variable& variable, bool upper) {
  return fmt::format("bound {} {} {:.9g}", variable.name,
                     upper ? "<=" : ">=", upper ? variable.upper : variable.lower);
}

} // namespace ocbench::referee
