#pragma once

#include <string>
#include <vector>

#include "cli/command.hpp"

namespace ocbench {

/// Gives a command the words that follow its name. Returns false if they asked for its help, which
/// is then printed. Throws InputError for any misuse.
bool parse_arguments(Command& command, const std::string& name, const std::string& summary,
                     const std::vector<std::string>& words);

} // namespace ocbench
