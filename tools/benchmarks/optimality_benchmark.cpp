// The check of optimality over the catalogue at 1e-4.
//
// `check_over_solve` is its processor time over that of the solve and the replay, with model
// preparation counted on both sides. `hinted` starts from the solver's own multipliers, as `solve`
// does, and `controls_only` has none, as `verify`.
//
// `findings` counts what it says of the default solver's answers without their multipliers, and of
// answers that are at least 1e-3 too costly. The label names the exceptions.

#include <cmath>
#include <ctime>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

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
  for (int round = 0; round < 3 && (round == 0 || least < 0.1); ++round) {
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

/// A feasible answer that costs 1e-3 more, from a solve with a wave in the cost. It may be empty.
Trajectory costly_answer(const Problem& problem, const referee::Examination& best) {
  const ErrorScales& scales = best.details.scales.phases[0];
  const double cost = best.judgement.cost.value_or(0);
  const double horizon = best.replay.times.back() - best.replay.times.front();
  const Expression wave = problem.controls.empty()
                              ? Expression::parameter(0) / scales.parameters[0].distance
                              : Expression::control(0) / scales.controls[0].distance *
                                    sin(9 * Expression::time() / horizon);
  for (int doubling = 0; doubling < 16; doubling += 2) {
    Problem changed = problem;
    const Expression added = std::ldexp(3e-3, doubling) * scales.cost(cost) / horizon * wave;
    changed.running_cost = changed.running_cost + added;
    Trajectory answer =
        solve(changed, "riccati", {.tolerance = tolerance / 10, .options = {"max_iterations=500"}})
            .solution.trajectory;
    const Judgement judgement = judge(problem, answer, tolerance, Optimum{cost});
    if (judgement.verdict == Verdict::feasible && judgement.cost_error >= 1e-3) {
      return answer;
    }
  }
  return {};
}

void findings(benchmark::State& state) {
  for ([[maybe_unused]] auto once : state) {
    std::string exceptions;
    for (const CatalogueEntry& entry : catalogue()) {
      const Problem problem = load_problem(entry.name);
      const auto count = [&](Trajectory answer, const std::string& kind, bool should_improve) {
        answer.costates = {};
        auto examination = referee::examine(problem, answer, tolerance);
        const auto found =
            check_optimality(problem, Solution{.trajectory = answer}, examination, tolerance)
                .optimality;
        const std::string word(found ? to_text(*found) : "none");
        ++state.counters[fmt::format("{}_{}", kind, word)].value;
        if (!found || found == Optimality::unknown ||
            (found == Optimality::improvable) != should_improve) {
          exceptions += fmt::format("{}:{}:{} ", entry.name, kind, word);
        }
        return examination;
      };
      const auto best = count(
          solve(problem, "riccati", {.tolerance = tolerance}).solution.trajectory, "solved", false);
      if (best.judgement.cost) {
        count(costly_answer(problem, best), "costly", true);
      }
    }
    state.SetLabel(exceptions);
  }
}

BENCHMARK(findings)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(check_over_solve, hinted, true)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(check_over_solve, controls_only, false)->Iterations(1)->Unit(benchmark::kSecond);

} // namespace
} // namespace ocbench
