#pragma once

#include <string>
#include <vector>

#include <ocbench/problem.hpp>

namespace ocbench {

/// A problem's structure in the words that `list` and records use, such as "control-bounds".
std::vector<std::string> traits_of(const Problem& problem);
std::vector<std::string> traits_of(const Features& features);

} // namespace ocbench
