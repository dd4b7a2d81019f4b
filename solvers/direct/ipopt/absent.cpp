// Takes the place of adapter.cpp, library.cpp and version.cpp in a build without Ipopt.

#include "direct/ipopt/library.hpp"
#include "direct/ipopt/version.hpp"

namespace ocbench::ipopt {

std::string version() { return "none"; }

std::string linear_solver() { return "none"; }

std::optional<std::string> why_unavailable() {
  return "this ocbench was built without the Ipopt library; install that and build again, or use "
         "riccati";
}

std::optional<Value> library_option(const std::string& /*name*/, const std::string& /*text*/) {
  return {};
}

Solution solve_program(transcription::StagedProgram& /*program*/,
                       const transcription::Goal& /*goal*/, const Values& /*options*/,
                       Progress& /*progress*/, transcription::PrimalDual& /*point*/) {
  return {.status = Status::unsupported, .message = why_unavailable().value_or("")};
}

} // namespace ocbench::ipopt
