#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> verify_command() { return nullptr; }

} // namespace ocbench
