#pragma once

#include <optional>
#include <string>

#include <ocbench/problem.hpp>

namespace ocbench {

/// A method that refines equal steps may stop on a mesh that passes over a short stretch of a table
/// of the time, and claim success without having seen it. This gives the reason to refuse such a
/// problem, and nothing for any other.
std::optional<std::string> why_knots_are_too_close(const Problem& problem);

} // namespace ocbench
