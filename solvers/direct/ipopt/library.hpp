#pragma once

#include "direct/transcription/direct_method.hpp"

/// Everything that enters the Ipopt library. Its linear solver is not safe to enter twice at once,
/// so solves in one process take turns.
namespace ocbench::ipopt {

/// Nothing, unless ocbench was built without Ipopt.
std::optional<std::string> why_unavailable();

/// The value of one of Ipopt's own options; nothing if it has none of that name. Throws InputError
/// for a value that it does not allow.
std::optional<Value> library_option(const std::string& name, const std::string& text);

/// Solves a staged program. `options` are Ipopt's own, and override the settings chosen here.
/// Throws InputError if Ipopt refuses them.
Solution solve_program(transcription::StagedProgram& program, const transcription::Goal& goal,
                       const Values& options, Progress& progress, transcription::PrimalDual& point);

} // namespace ocbench::ipopt
