#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> list_command() { return nullptr; }

} // namespace ocbench
