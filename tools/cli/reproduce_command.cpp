#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> reproduce_command() { return nullptr; }

} // namespace ocbench
