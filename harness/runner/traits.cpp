#include "runner/traits.hpp"

#include <utility>

namespace ocbench {

std::vector<std::string> traits_of(const Features& features) {
  const std::pair<bool, const char*> all[] = {
      {features.control_bounds, "control-bounds"},
      {features.state_bounds, "state-bounds"},
      {features.terminal_equalities, "terminal-equalities"},
      {features.terminal_inequalities, "terminal-inequalities"},
      {features.path_equalities, "path-equalities"},
      {features.path_inequalities, "path-inequalities"},
      {features.parameters, "parameters"},
      {features.parameter_bounds, "parameter-bounds"},
      {features.free_final_time, "free-final-time"},
      {features.free_initial_states, "free-initial-states"},
  };
  std::vector<std::string> traits;
  for (const auto& [present, word] : all) {
    if (present) {
      traits.emplace_back(word);
    }
  }
  return traits;
}

std::vector<std::string> traits_of(const Problem& problem) {
  const Structure structure = structure_of(problem);
  std::vector<std::string> traits = traits_of(structure);
  if (structure.linear_quadratic) {
    traits.emplace_back("linear-quadratic");
  }
  if (structure.linear_in_control && !problem.controls.empty()) {
    traits.emplace_back("linear-in-control");
  }
  if (problem.sense == Sense::maximize) {
    traits.emplace_back("maximised");
  }
  return traits;
}

} // namespace ocbench
