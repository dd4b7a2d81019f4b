// Every solver on every problem of the catalogue that it takes, to 1e-4, as SOLVER/PROBLEM. Choose
// some with --benchmark_filter. The time is the record's: without model preparation and the
// referee.
#include <benchmark/benchmark.h>

#include "catalogue/catalogue.hpp"
#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "records/reference.hpp"
#include "registry.hpp"

namespace ocbench {
namespace {

void solve_pair(benchmark::State& state, const Solver* solver, const Problem& problem) {
  SolveSettings settings;
  settings.tolerance = 1e-4;
  settings.optimum = built_in_optima().at(problem.name);
  Record record;
  for ([[maybe_unused]] auto pass : state) {
    record = solve(problem, *solver, settings).record;
    state.SetIterationTime(record.seconds.value_or(0));
  }
  state.SetLabel(std::string(to_text(record.status)) + " " +
                 std::string(to_text(record.judgement.verdict)));
  state.counters["solver_iterations"] = static_cast<double>(record.iterations.value_or(0));
  state.counters["evaluations"] = static_cast<double>(record.evaluations.value_or(0));
}

} // namespace
} // namespace ocbench

int main(int argc, char** argv) {
  using namespace ocbench;
  for (const CatalogueEntry& entry : catalogue()) {
    // No time limit holds here, and on the larger problems most pairs would fail only after
    // minutes.
    if (entry.collection != "papers" && entry.collection != "classics") {
      continue;
    }
    const Problem problem = load_problem(entry.name);
    for (const auto& solver : built_in_solvers()) {
      if (!why_unsupported(*solver, problem, resolve_options(*solver))) {
        const std::string name = solver->info().name + "/" + entry.name;
        benchmark::RegisterBenchmark(name.c_str(), solve_pair, solver.get(), problem)
            ->UseManualTime()
            ->MinTime(0.05)
            ->Unit(benchmark::kMillisecond);
      }
    }
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return 2;
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
