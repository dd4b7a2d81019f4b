#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> show_command() { return nullptr; }

} // namespace ocbench
