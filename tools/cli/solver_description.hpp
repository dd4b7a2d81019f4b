#pragma once

#include <string>
#include <vector>

#include "records/json.hpp"
#include "runner/solver_entry.hpp"

namespace ocbench {

Json solver_json(const SolverEntry& entry);
std::string solver_text(const SolverEntry& entry);

/// The page docs/solvers.md: each family's solvers and options.
std::string solvers_page(const std::vector<SolverEntry>& entries);

} // namespace ocbench
