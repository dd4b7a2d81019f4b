#pragma once

#include <functional>
#include <memory>

#include <ocbench/solver.hpp>

#include "papers/restoration/published/shooting.hpp"

namespace ocbench::restoration {

/// Solves on `*request.steps` intervals.
using Algorithm = std::function<Solution(const Problem&, const Request&)>;

/// A solver for the papers' class of problems that refines the mesh around an algorithm. The
/// options that the two families share are added to those in `info`.
std::shared_ptr<const Solver> make_solver(SolverInfo info, Algorithm algorithm);

/// The value of the shared option `gradient`.
Gradient gradient_option(const Options& options);

} // namespace ocbench::restoration
