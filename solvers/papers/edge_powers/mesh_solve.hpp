#pragma once

#include <ocbench/solver.hpp>

#include "papers/edge_powers/published/descent.hpp"

namespace ocbench::edge_powers {

/// Runs the descent on `*request.steps` equal intervals until it is within the tolerance, with our
/// extensions unless the request is for the published method. `model` is the problem's, and
/// `relaxation` is the fraction of the search's step that is taken.
Solution solve_on_mesh(const Problem& problem, Model& model, const DescentSettings& settings,
                       double relaxation, const Request& request);

} // namespace ocbench::edge_powers
