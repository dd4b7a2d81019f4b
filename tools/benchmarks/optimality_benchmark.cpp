// What the check of optimality costs beside the solve and the replay, over the catalogue at 1e-4.
// `hinted` starts from the solver's own multipliers, as `solve` does. `controls_only` gets no more
// than `verify` needs. Each ratio is of processor time, with model preparation counted on both
// sides.

#include <cmath>
#include <ctime>

#include <benchmark/benchmark.h>

#include <ocbench/solve.hpp>

#include "catalogue/catalogue.hpp"
#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "registry.hpp"
#include "runner/optimality_check.hpp"

namespace ocbench {
namespace {

constexpr double tolerance = 1e-4;

template <class Work>
double least_seconds(const Work& work) {
  double least = infinity;
  for (int round = 0; round < 3; ++round) {
    const std::clock_t start = std::clock();
    work();
    least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
  }
  return least;
}

void check_over_solve(benchmark::State& state, bool hinted) {
  const Solver& solver = find_solver("riccati");
  const Options options = resolve_options(solver);
  for ([[maybe_unused]] auto once : state) {
    double logarithms = 0;
    double largest = 0;
    for (const CatalogueEntry& entry : catalogue()) {
      const Problem problem = load_problem(entry.name);
      Solution solution;
      referee::Examination examination;
      const double solve = least_seconds([&] {
        solution = run_solver(solver, problem, options, {tolerance});
        examination = referee::examine(problem, solution.trajectory, tolerance);
      });
      if (!hinted) {
        solution = {.trajectory = solution.trajectory};
        solution.trajectory.costates = {};
      }
      const double check =
          least_seconds([&] { check_optimality(problem, solution, examination, tolerance); });
      logarithms += std::log(check / solve);
      largest = std::max(largest, check / solve);
    }
    state.counters["mean_ratio"] = std::exp(logarithms / static_cast<double>(catalogue().size()));
    state.counters["largest_ratio"] = largest;
  }
}

BENCHMARK_CAPTURE(check_over_solve, hinted, true)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(check_over_solve, controls_only, false)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace
} // namespace ocbench
