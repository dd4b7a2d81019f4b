#pragma once

#include <string>

#include <ocbench/problem.hpp>

namespace ocbench {

/// The expression in the syntax of problem files, with the problem's names for its variables and
/// definitions.
std::string to_text(const Expression& expression, const Problem& problem);
std::string to_text(const Relation& relation, const Problem& problem);

} // namespace ocbench
