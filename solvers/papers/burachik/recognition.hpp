#pragma once

#include <optional>
#include <string>

#include <ocbench/problem.hpp>

namespace ocbench::burachik {

/// Names the first term that keeps a problem out of the class of LinearQuadratic, if there is one.
/// Weights that vary in time are looked at on a fine grid.
std::optional<std::string> why_not_linear_quadratic(const Problem& problem);

} // namespace ocbench::burachik
