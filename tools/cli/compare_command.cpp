#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> compare_command() { return nullptr; }

} // namespace ocbench
