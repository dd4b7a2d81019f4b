#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ocbench {

/// The end of a message about an unknown word: "; did you mean 'rate'?" with the nearest of the
/// known words, or "" if there are none.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

} // namespace ocbench
