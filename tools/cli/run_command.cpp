#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> run_command() { return nullptr; }

} // namespace ocbench
