#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> merge_command() { return nullptr; }

} // namespace ocbench
