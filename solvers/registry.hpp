#pragma once

#include <ocbench/solver.hpp>

namespace ocbench {

/// The solvers that come with the program, in the order in which they are listed.
const Solvers& built_in_solvers();

/// Throws InputError, with the nearest name, if there is none.
const Solver& find_solver(const std::string& name, const Solvers& solvers = built_in_solvers());

} // namespace ocbench
