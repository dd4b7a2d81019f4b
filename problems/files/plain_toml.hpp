#pragma once

#include <string>
#include <string_view>

namespace ocbench {

/// Prepares a file for toml++, keeping its lines. Outside strings and comments, typeset spaces,
/// minus signs and quotes become plain ones, and keys beyond ASCII get quotes. Throws InputError
/// for what toml++ would explain badly (a value that needs quotes) or not survive (a key of
/// thousands of parts).
std::string plain_toml(std::string_view text, const std::string& origin);

} // namespace ocbench
