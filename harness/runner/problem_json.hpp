#pragma once

#include <ocbench/problem.hpp>

#include "records/json.hpp"

namespace ocbench {

/// A problem's mathematics, with constants resolved and nothing that tells which problem it is. The
/// keys of a feature outside `Features::all()` are there only if the problem has it.
Json::Members problem_members(const Problem& problem);

/// The problem's normal form (model/normal_form.hpp), so that a program need not work out what a
/// phase inherits or what `initial()`, `at()` and `integral()` call for.
Json normal_form_json(const Problem& problem);

} // namespace ocbench
