#include "reformulation/compose.hpp"

namespace ocbench {

std::vector<OptionSpec> reformulation_options(const SolverInfo& /*info*/) { return {}; }

Composition compose(const Solver& solver, const Problem& problem, const Options& /*options*/,
                    bool /*reformulate*/) {
  return {solver.refusal(problem),
          [&solver](const Problem& p, const Request& r) { return solver.solve(p, r); }};
}

} // namespace ocbench
