#pragma once

#include <string>
#include <vector>

#include "records/json.hpp"
#include "runner/entrant.hpp"

namespace ocbench {

Json solver_json(const Entrant& entrant);
std::string solver_text(const Entrant& entrant);

/// The page docs/solvers.md: each family's solvers and options.
std::string solvers_page(const std::vector<Entrant>& entrants);

} // namespace ocbench
