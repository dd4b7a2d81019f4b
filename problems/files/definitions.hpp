#pragma once

#include <vector>

#include "files/problem_source.hpp"

namespace ocbench {

/// Adds a file's constants and definitions to a scope that holds its variables. Returns the
/// definitions, each after those that it uses. Throws InputError, for a cycle too.
std::vector<Definition> read_definitions(const ProblemSource& source, Scope& scope);

} // namespace ocbench
