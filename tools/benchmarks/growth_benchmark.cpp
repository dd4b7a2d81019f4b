// How the time of one iteration and the peak memory grow, in steps and in states, for one solver of
// each family. `peak_bytes` is what the solve adds to the process's resident memory.
#include <fstream>

#include <benchmark/benchmark.h>
#include <malloc.h>

#include "core/option_parsing.hpp"
#include "expression/meter.hpp"
#include "pipeline.hpp"
#include "registry.hpp"

namespace ocbench {
namespace {

/// Enough that set-up does not dominate, and few enough that no mesh converges much sooner.
constexpr int iteration_cap = 8;

double resident_bytes(const std::string& key) {
  std::ifstream status("/proc/self/status");
  std::string word;
  double kilobytes = 0;
  while (status >> word && word != key) {
  }
  status >> kilobytes;
  return 1024 * kilobytes;
}

/// Masses in a row, joined by springs, to be calmed by a bounded force on the first.
Problem chain_of(int masses) {
  Problem problem;
  problem.final_time = 10;
  const Expression force = problem.add_control("u", -0.5, 0.5);
  problem.running_cost = force * force;
  for (int i = 0; i < masses; ++i) {
    const Expression position = problem.add_state("x" + std::to_string(i), i % 2 == 0 ? 1 : -0.5);
    const Expression speed = problem.add_state("v" + std::to_string(i), 0);
    const Expression before = i > 0 ? Expression::state(2 * i - 2) : force;
    const Expression after = i + 1 < masses ? Expression::state(2 * i + 2) : position;
    problem.states[2 * i].rate = speed;
    problem.states[2 * i + 1].rate = before - 2 * position + after;
    problem.running_cost = problem.running_cost + position * position + speed * speed;
  }
  return problem;
}

void measure(benchmark::State& state, const char* name, const Problem& problem, int steps,
             int cap) {
  const Solver& solver = find_solver(name);
  const Options options =
      resolve_options(solver, {"max_iterations=" + std::to_string(cap), "max_evaluations=1e15"});
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5"; // forgets the peak so far
  const double before = resident_bytes("VmRSS:");
  Solution solution;
  for ([[maybe_unused]] auto pass : state) {
    solution = {};
    const double prepared = thread_meter().prepare_seconds;
    const Progress clock;
    solution = run_solver(solver, problem, options, {1e-8, steps});
    const double seconds = clock.seconds() - (thread_meter().prepare_seconds - prepared);
    state.SetIterationTime(seconds /
                           static_cast<double>(std::max<std::int64_t>(solution.iterations, 1)));
  }
  state.counters["peak_bytes"] = resident_bytes("VmHWM:") - before;
  state.counters["solver_iterations"] = static_cast<double>(solution.iterations);
  state.SetLabel(std::string(to_text(solution.status)));
}

void in_steps(benchmark::State& state, const char* solver, const char* problem, int cap) {
  measure(state, solver, load_problem(problem), static_cast<int>(state.range(0)), cap);
}

void in_masses(benchmark::State& state, const char* solver) {
  measure(state, solver, chain_of(static_cast<int>(state.range(0))), 200, iteration_cap);
}

benchmark::internal::Benchmark* timed(benchmark::internal::Benchmark* entry) {
  return entry->UseManualTime()->Iterations(3)->Unit(benchmark::kMillisecond);
}

const bool registered = [] {
  const std::pair<const char*, const char*> families[] = {
      {"riccati", "burachik-psm-2"}, {"ipopt", "burachik-pho-1"},
      {"kao-a3", "bullock-d"},       {"miele-3", "bullock-d"},
      {"bullock", "bullock-d"},      {"bullock-switching", "edge-6-3"},
      {"edge-broyden", "bullock-c"}, {"douglas-rachford", "burachik-psm-1"}};
  for (const auto& [solver, problem] : families) {
    const std::string name = std::string("steps/") + solver;
    timed(benchmark::RegisterBenchmark(name.c_str(), in_steps, solver, problem, iteration_cap))
        ->RangeMultiplier(10)
        ->Range(100, 100'000);
  }
  timed(benchmark::RegisterBenchmark("whole_solve/riccati", in_steps, "riccati", "burachik-psm-2",
                                     1000))
      ->Arg(100'000);
  for (const char* solver : {"riccati", "ipopt", "edge-broyden", "douglas-rachford"}) {
    const std::string name = std::string("masses/") + solver;
    timed(benchmark::RegisterBenchmark(name.c_str(), in_masses, solver))
        ->RangeMultiplier(2)
        ->Range(2, 32);
  }
  return true;
}();

} // namespace
} // namespace ocbench
