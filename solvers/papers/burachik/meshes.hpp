#pragma once

#include <ocbench/solver.hpp>

#include "papers/burachik/settings.hpp"

namespace ocbench::burachik {

/// Solves a linear-quadratic problem, on the requested mesh or on as many as its tolerance needs.
Solution solve_on_meshes(const Problem& problem, const Request& request, const Settings& settings);

} // namespace ocbench::burachik
