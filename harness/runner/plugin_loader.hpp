#pragma once

#include <string>

#include <ocbench/solver.hpp>

namespace ocbench {

/// The solvers in a library made with OCBENCH_PLUGIN, which stays loaded. Throws InputError.
Solvers load_plugin(const std::string& path);

} // namespace ocbench
