#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> solve_command() { return nullptr; }

} // namespace ocbench
