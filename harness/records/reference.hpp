#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include <ocbench/solve.hpp>

namespace ocbench {

using Optima = std::map<std::string, Optimum>;

/// The true optima of the catalogue and of reference/problems, by name.
const Optima& built_in_optima();

/// A `--reference` file. A member with no cost is passed over, unless it has the name of one of
/// `problems`. Throws InputError.
Optima read_optima(const std::string& path, const std::vector<std::string>& problems);

/// A catalogue problem, or a variant in reference/problems that a paper really ran.
Problem reference_problem(const std::string& name);

/// The mesh, options and tolerance under which the solver's paper ran the problem. Nothing if
/// reference/papers has no entry that matches both names.
std::optional<SolveSettings> paper_settings(const std::string& solver, const std::string& problem);

} // namespace ocbench
