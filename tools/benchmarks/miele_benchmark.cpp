// Miele's step-size schemes side by side, under `--paper`. The one aid is the floor on P,
// without which three schemes cannot leave a feasible start.
// The counter `steps_taken` is the solver's iterations, and the label is its status.

#include <benchmark/benchmark.h>

#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "records/reference.hpp"
#include "registry.hpp"

namespace {

using namespace ocbench;

struct Variant {
  std::string solver;
  std::string option;
};

void scheme(benchmark::State& state, const Variant& variant, const std::string& name) {
  const Problem problem = load_problem(name);
  const Solver& solver = find_solver(variant.solver);
  SolveSettings paper = paper_settings(variant.solver, name).value();
  if (solver.info().name != "miele-sgra") {
    paper.options.emplace_back("p_floor=true");
  }
  if (!variant.option.empty()) {
    paper.options.push_back(variant.option);
  }
  const Options options = resolve_options(solver, paper.options, paper.published);
  Solution solution;
  while (state.KeepRunning()) {
    solution = run_solver(solver, problem, options, {paper.tolerance, paper.steps});
  }
  state.counters["steps_taken"] = static_cast<double>(solution.iterations);
  state.SetLabel(std::string(to_text(solution.status)));
}

const bool registered = [] {
  const Variant variants[] = {{"miele-1"},
                              {"miele-2"},
                              {"miele-2", "first=J"},
                              {"miele-3"},
                              {"miele-4"},
                              {"miele-4", "r_star=0.01"},
                              {"miele-5"},
                              {"miele-5", "k=100"},
                              {"miele-6"},
                              {"miele-6", "relation=P/J"},
                              {"miele-6", "relation=J/P"},
                              {"miele-7"},
                              {"miele-sgra"}};
  for (const Variant& variant : variants) {
    for (const std::string problem : {"kao-7-1", "kao-7-2", "kao-7-3", "kao-7-4", "bullock-a",
                                      "bullock-b", "bullock-c", "bullock-d"}) {
      const std::string name =
          variant.solver + (variant.option.empty() ? "" : ":" + variant.option) + "/" + problem;
      benchmark::RegisterBenchmark(name.c_str(), scheme, variant, problem)
          ->Unit(benchmark::kMillisecond);
    }
  }
  return true;
}();

} // namespace
