#pragma once

#include <functional>

#include <ocbench/solver.hpp>

namespace ocbench {

/// A solver, alone or inside reformulations.
using Solve = std::function<Solution(const Problem&, const Request&)>;

/// The options that choose among the reformulations which a solver may need.
std::vector<OptionSpec> reformulation_options(const SolverInfo& info);

struct Composition {
  std::optional<std::string> refusal;
  Solve solve; ///< for the problem that it was composed for
};

/// Wraps a solver in the reformulations that carry a minimised problem into its class.
Composition compose(const Solver& solver, const Problem& problem, const Options& options,
                    bool reformulate);

} // namespace ocbench
