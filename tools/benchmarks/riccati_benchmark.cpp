// The default solver against the baseline, and the Riccati sweep on its own.
//
// Both solvers of a pair are timed in one benchmark, by turns, so that `speedup` is a ratio taken
// under the same conditions. Times are the least of several solves, without model preparation.
// The last benchmark of each group reports the geometric mean and the least of its group's ratios.

#include <algorithm>
#include <cmath>
#include <ctime>

#include <benchmark/benchmark.h>

#include "catalogue/catalogue.hpp"
#include "core/option_parsing.hpp"
#include "direct/riccati/sweep.hpp"
#include "direct/transcription/segmentation.hpp"
#include "pipeline.hpp"
#include "records/reference.hpp"
#include "registry.hpp"

namespace {

using namespace ocbench;

constexpr double tolerance = 1e-6;
constexpr int riccati_solves = 12;

struct Timed {
  Solution solution;
  double seconds = 0;
};

Timed timed_solve(const Problem& problem, const std::string& name, std::optional<int> steps) {
  const Solver& solver = find_solver(name);
  const Options options = resolve_options(solver);
  const double prepared = thread_meter().prepare_seconds;
  const auto start = std::chrono::steady_clock::now();
  const std::clock_t clock = std::clock();
  Timed timed{run_solver(solver, problem, options, {tolerance, steps})};
  const double cpu = static_cast<double>(std::clock() - clock) / CLOCKS_PER_SEC;
  const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
  // Preparation is timed by the wall, so a solve that had to wait for a core cannot be split well.
  const double rest = wall.count() - (thread_meter().prepare_seconds - prepared);
  timed.seconds = std::min(rest, cpu);
  return timed;
}

bool holds(const Problem& problem, const Solution& solution, bool fixed_mesh) {
  if (!solution.converged() || fixed_mesh) {
    return solution.converged();
  }
  const Judgement judgement =
      judge(problem, solution.trajectory, tolerance, built_in_optima().at(problem.name));
  return judgement.verdict == Verdict::optimal || judgement.local_optimum;
}

void race(benchmark::State& state, const std::string& name, std::optional<int> steps,
          Vector& speedups) {
  const Problem problem = load_problem(name);
  Timed baseline;
  Timed ours;
  double least_baseline = infinity;
  double least_ours = infinity;
  for ([[maybe_unused]] auto iteration : state) {
    baseline = timed_solve(problem, "ipopt", steps);
    least_baseline = std::min(least_baseline, baseline.seconds);
    for (int count = 0; count < riccati_solves; ++count) {
      ours = timed_solve(problem, "riccati", steps);
      least_ours = std::min(least_ours, ours.seconds);
    }
    state.SetIterationTime(least_ours);
  }
  if (!holds(problem, ours.solution, steps.has_value()) ||
      !holds(problem, baseline.solution, steps.has_value())) {
    state.SkipWithError("one of the two did not solve it");
    return;
  }
  speedups.push_back(least_baseline / least_ours);
  state.counters = {{"speedup", speedups.back()},
                    {"ipopt_ms", 1e3 * least_baseline},
                    {"iterations", static_cast<double>(ours.solution.iterations)},
                    {"ipopt_iterations", static_cast<double>(baseline.solution.iterations)}};
}

void summarise(benchmark::State& state, const Vector& speedups) {
  double logarithms = 0;
  for ([[maybe_unused]] auto iteration : state) {
    for (const double speedup : speedups) {
      logarithms += std::log(speedup);
    }
  }
  if (!speedups.empty()) {
    const auto count = static_cast<double>(speedups.size());
    state.counters = {{"geometric_mean", std::exp(logarithms / count)},
                      {"least", *std::min_element(speedups.begin(), speedups.end())},
                      {"problems", count}};
  }
}

void register_races(const std::string& group, std::optional<int> steps, Vector& speedups) {
  for (const CatalogueEntry& entry : catalogue()) {
    if (!steps || entry.collection == "papers") {
      benchmark::RegisterBenchmark((group + "/" + entry.name).c_str(), race, entry.name, steps,
                                   std::ref(speedups))
          ->Iterations(2)
          ->UseManualTime()
          ->Unit(benchmark::kMillisecond);
    }
  }
  benchmark::RegisterBenchmark((group + "/all").c_str(), summarise, std::cref(speedups))
      ->Iterations(1);
}

/// One Newton system: condensed, factorised and solved. An item is one interval.
void sweep(benchmark::State& state, const char* name, bool fixed_sizes) {
  using namespace transcription;
  const SegmentedProblem problem = segmented(minimised(load_problem(name)));
  Formulations forms = formulations_of(problem, Scheme::hermite_simpson);
  const Formulation& form = forms[0];
  const int steps = static_cast<int>(state.range(0));
  StagedProgram program(forms, uniform_meshes(problem, steps),
                        {.segments = {{Vector(form.node.columns, 1), Vector(form.node.rows, 1),
                                       Vector(form.end.rows, 1)}}});
  const Vector variables(program.variable_count(), 1);
  const Vector rows(program.row_count(), 1e-3);
  Vector step(variables.size());
  Vector multipliers(rows.size());
  program.differentiate(variables.data(), rows.data(), 1);
  riccati::Sweep recursion(program, fixed_sizes ? riccati::Sweep::Kernels::fastest
                                                : riccati::Sweep::Kernels::blocked);
  for ([[maybe_unused]] auto iteration : state) {
    if (!recursion.condense() || !recursion.factorise(variables.data(), rows.data(), true)) {
      state.SkipWithError("the system is not definite");
      break;
    }
    recursion.solve(variables.data(), rows.data(), step.data(), multipliers.data());
    benchmark::DoNotOptimize(step.data());
  }
  state.SetItemsProcessed(state.iterations() * steps);
}

bool register_all() {
  static Vector on_one_mesh;
  static Vector to_tolerance;
  register_races("same_mesh", 1000, on_one_mesh);
  register_races("verified", {}, to_tolerance);
  for (const char* name : {"bullock-c", "burachik-psm-2"}) {
    for (const bool fixed : {true, false}) {
      const std::string label = std::string("sweep/") + name + (fixed ? "/fixed" : "/general");
      benchmark::RegisterBenchmark(label.c_str(), sweep, name, fixed)
          ->RangeMultiplier(10)
          ->Range(100, fixed ? 100'000 : 1000)
          ->Unit(benchmark::kMicrosecond);
    }
  }
  return true;
}

const bool registered = register_all();

} // namespace
