// The two representations of the operator H as the mesh grows: Broyden's method on Problem 6.2,
// with the paper's penalty and restart.

#include <benchmark/benchmark.h>

#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "registry.hpp"

namespace {

using namespace ocbench;

void broyden(benchmark::State& state, const std::string& representation) {
  const Problem problem = load_problem("edge-6-2");
  const Solver& solver = find_solver("edge-broyden");
  const Options options =
      resolve_options(solver, {"representation=" + representation, "restart=6", "terminal=penalty",
                               "penalty_weight=50", "max_iterations=48"});
  PipelineSettings settings;
  settings.tolerance = 1e-12;
  settings.steps = static_cast<int>(state.range(0));
  Solution solution;
  while (state.KeepRunning()) {
    solution = run_solver(solver, problem, options, settings);
  }
  if (solution.iterations != options.integer("max_iterations")) {
    state.SkipWithError(("the run ended early: " + solution.message).c_str());
    return;
  }
  for (const char* count : {"operator_inner_products", "operator_storage"}) {
    state.counters[count] = static_cast<double>(std::get<std::int64_t>(solution.details.at(count)));
  }
}

void meshes(benchmark::internal::Benchmark* family) {
  family->Arg(100)->Arg(300)->Arg(1000)->Arg(3000)->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(broyden, dyadic, "dyadic")->Apply(meshes);
BENCHMARK_CAPTURE(broyden, kernel, "kernel")->Apply(meshes);

} // namespace
