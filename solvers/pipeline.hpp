#pragma once

#include <ocbench/solver.hpp>

namespace ocbench {

struct PipelineSettings {
  double tolerance = 1e-6;
  std::optional<int> steps;
  double time_limit = infinity;
  bool reformulate = true;
  const Solution* warm_start = nullptr;
};

/// Why the solver cannot take the problem, even through the reformulations that are allowed.
std::optional<std::string> why_unsupported(const Solver& solver, const Problem& problem,
                                           const Options& options, bool reformulate = true);

/// The one way in which a solver is called. It hides the problem's name, carries the problem into
/// the solver's class and the answer back, and gives costs in the problem's own sense. A refusal
/// comes back as `unsupported` and an exception as `crashed`.
Solution run_solver(const Solver& solver, const Problem& problem, const Options& options,
                    const PipelineSettings& settings);

} // namespace ocbench
