#pragma once

#include <optional>
#include <string>

#include "records/results.hpp"

namespace ocbench {

/// How the conditions of two runs differ, in words that name the options, or nothing if their
/// records can stand side by side. Which problems and solvers they chose is not a condition.
std::optional<std::string> settings_difference(const RunSettings& first, const RunSettings& second);

/// A sentence for each difference in the evaluator or in Ipopt, which the yardstick does not allow
/// for.
std::vector<std::string> environment_differences(const Results& baseline, const Results& current);

} // namespace ocbench
