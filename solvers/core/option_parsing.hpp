#pragma once

#include <string>
#include <vector>

#include <ocbench/solver.hpp>

namespace ocbench {

/// The shared option `max_evaluations`, for a solver that restates it with a published default.
OptionSpec evaluations_option(const SolverInfo& info);

/// The solver's own options, then its limits, then those of the reformulations that it may need.
std::vector<OptionSpec> all_options(const Solver& solver);

/// The defaults, changed by assignments of the form "key=value"; a later one wins. Throws
/// InputError for an unknown key or a bad value. With `published`, the defaults are those of the
/// method as its paper states it.
Options resolve_options(const Solver& solver, const std::vector<std::string>& assignments = {},
                        bool published = false);

} // namespace ocbench
