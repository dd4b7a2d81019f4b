#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ocbench {

/// The known word that takes the fewest slips to become this one, or null if there are none.
const std::string* nearest_word(std::string_view word, const std::vector<std::string>& known);

/// The end of a message about an unknown word: "; did you mean 'rate'?", or "" if no known word is
/// like it.
std::string did_you_mean(std::string_view word, const std::vector<std::string>& known);

/// The same, but where no known word is like it, it lists the nearest few.
std::string suggestion(std::string_view word, const std::vector<std::string>& known);

} // namespace ocbench
