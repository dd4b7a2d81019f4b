#pragma once

#include "reformulation/reformulation.hpp"

namespace ocbench {

/// The options that choose among the reformulations which a solver may need.
std::vector<OptionSpec> reformulation_options(const SolverInfo& info);

struct Composition {
  std::optional<std::string> refusal;
  Solve solve; ///< for the problem that it was composed for
};

/// Wraps a solver in the reformulations that carry a minimised problem into its class, going only
/// by what the solver says that it takes. The solver must outlive the result.
Composition compose(const Solver& solver, const Problem& problem, const Options& options,
                    bool reformulate);

} // namespace ocbench
