#include "cli/command.hpp"

namespace ocbench {

std::unique_ptr<Command> report_command() { return nullptr; }

} // namespace ocbench
