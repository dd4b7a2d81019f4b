#pragma once

#include <string>
#include <vector>

#include <ocbench/record.hpp>

namespace ocbench {

/// How a run looks in the matrix. The sign alone tells them apart.
struct Mark {
  const char* sign;
  const char* css_class;
  const char* name;
};

const std::vector<Mark>& all_marks();
const Mark& mark_of(const Record& run);

/// "r" if the problem was reformulated for the solver, and "a" for a finish on the active set.
std::string footnotes_of(const Record& run);
inline constexpr const char* reformulated_words = "the problem was reformulated for the solver";
inline constexpr const char* active_set_words = "finished by solving on the active set";

} // namespace ocbench
