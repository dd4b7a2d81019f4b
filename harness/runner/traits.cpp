#include "runner/traits.hpp"

#include "model/features.hpp"

namespace ocbench {

std::vector<std::string> traits_of(const Features& features) {
  std::vector<std::string> traits;
  for (const FeatureName& name : feature_names) {
    if (features.*name.flag) {
      traits.emplace_back(name.trait);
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
