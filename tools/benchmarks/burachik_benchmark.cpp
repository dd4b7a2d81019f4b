// Douglas-Rachford against Ipopt, and the cost of its iteration. Each ratio is of processor times
// taken in turn within one benchmark.

#include <ctime>

#include <benchmark/benchmark.h>

#include "core/option_parsing.hpp"
#include "papers/burachik/exact_projector/orthogonal_projector.hpp"
#include "papers/burachik/extensions/anderson.hpp"
#include "papers/burachik/extensions/metric.hpp"
#include "pipeline.hpp"
#include "records/reference.hpp"
#include "registry.hpp"

namespace ocbench::burachik {
namespace {

double processor_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// One solver on one problem, with its quickest solve so far.
class TimedSolve {
public:
  TimedSolve(const std::string& solver, const std::string& problem, const SolveSettings& settings)
      : solver_(find_solver(solver)), problem_(reference_problem(problem)),
        options_(resolve_options(solver_, settings.options, settings.published)),
        settings_{settings.tolerance, settings.steps} {}

  /// The time is the whole call's, with recognising the problem and preparing its model.
  void solve(int times) {
    for (int i = 0; i < times; ++i) {
      const double start = processor_seconds();
      solution = run_solver(solver_, problem_, options_, settings_);
      seconds = std::min(seconds, processor_seconds() - start);
    }
  }

  /// The larger of the referee's two errors.
  double error() const {
    const Judgement judgement = judge(problem_, solution.trajectory, settings_.tolerance,
                                      built_in_optima().at(problem_.name));
    return std::max(judgement.cost_error.value_or(infinity),
                    judgement.constraint_error.value_or(infinity));
  }

  Solution solution;
  double seconds = infinity;

private:
  const Solver& solver_;
  Problem problem_;
  Options options_;
  PipelineSettings settings_;
};

/// The default iteration on one mesh: both maps, the acceleration, the residual and the cost.
class Iteration {
public:
  static constexpr int per_round = 16;

  Iteration(const Problem& source, int steps)
      : model_(source), problem_(model_, steps), metric_(problem_, 0), projection_(problem_),
        projector_(orthogonal_projector(problem_, Integration::accurate)),
        splitting_(problem_, metric_, *projector_, projection_, 1),
        anderson_(static_cast<int>(splitting_.point().size()), anderson_memory(), progress_),
        origin_{problem_.make_path(), problem_.make_path()} {
    splitting_.factorise();
  }

  /// Each round starts afresh, because the acceleration has less to do once it has converged.
  void run_round() {
    splitting_.start_from(origin_);
    anderson_.reset();
    const double start = processor_seconds();
    for (int k = 0; k < per_round; ++k) {
      splitting_.find_increment(anderson_.increment());
      anderson_.apply(splitting_);
      benchmark::DoNotOptimize(problem_.cost(projection_.path));
    }
    seconds = std::min(seconds, (processor_seconds() - start) / per_round);
  }

  double seconds = infinity; ///< for one iteration of the quickest round

private:
  static int anderson_memory() {
    return static_cast<int>(
        resolve_options(find_solver("douglas-rachford")).integer("anderson_memory"));
  }

  LinearQuadratic model_;
  DiscreteProblem problem_;
  Metric metric_;
  Projection projection_;
  std::unique_ptr<Projector> projector_;
  Splitting splitting_;
  Progress progress_;
  Anderson anderson_;
  Estimate origin_;
};

void report(benchmark::State& state, const TimedSolve& ours, const TimedSolve& ipopt) {
  if (!ipopt.solution.converged()) {
    state.SkipWithError(("ipopt: " + ipopt.solution.message).c_str());
  }
  state.counters["dr_ms"] = 1e3 * ours.seconds;
  state.counters["ipopt_ms"] = 1e3 * ipopt.seconds;
  state.counters["ratio"] = ipopt.seconds / ours.seconds;
}

/// Table 3's times: the published algorithm against Ipopt on Euler's discretisation.
void paper_timing(benchmark::State& state, const char* problem) {
  const auto as_published = [&](const char* solver) {
    SolveSettings settings = paper_settings(solver, problem).value_or(SolveSettings{});
    settings.steps = static_cast<int>(state.range(0)) - 1;
    return TimedSolve(solver, problem, settings);
  };
  TimedSolve ours = as_published("douglas-rachford");
  TimedSolve ipopt = as_published("ipopt");
  for ([[maybe_unused]] auto round : state) {
    const int times = state.range(0) <= 1000 ? 3 : 1;
    ours.solve(times);
    ipopt.solve(times);
  }
  report(state, ours, ipopt);
}

/// Both solvers with their defaults, on one mesh and to the paper's tolerance.
void same_mesh(benchmark::State& state, const char* problem) {
  SolveSettings settings;
  settings.tolerance = 1e-8;
  settings.steps = static_cast<int>(state.range(0));
  TimedSolve ours("douglas-rachford", problem, settings);
  TimedSolve ipopt("ipopt", problem, settings);
  Iteration iteration(reference_problem(problem), *settings.steps);
  for ([[maybe_unused]] auto round : state) {
    ipopt.solve(1);
    ours.solve(10);
    for (int i = 0; i < 10; ++i) {
      iteration.run_round();
    }
  }
  report(state, ours, ipopt);
  state.counters["dr_error"] = ours.error();
  state.counters["ipopt_error"] = ipopt.error();
  state.counters["iteration_ratio"] =
      ipopt.seconds / static_cast<double>(ipopt.solution.iterations) / iteration.seconds;
}

/// An iteration's time over its time with a tenth of the steps.
void growth_in_steps(benchmark::State& state, const char* problem) {
  const int steps = static_cast<int>(state.range(0));
  Iteration coarse(reference_problem(problem), steps / 10);
  Iteration fine(reference_problem(problem), steps);
  for ([[maybe_unused]] auto round : state) {
    coarse.run_round();
    fine.run_round();
  }
  state.counters["ns_per_node"] = 1e9 * fine.seconds / (steps + 1);
  state.counters["ratio"] = fine.seconds / coarse.seconds;
}

/// A chain of masses and springs pushed at both ends. Up to two masses have kernels of their own.
void growth_in_masses(benchmark::State& state) {
  const int masses = static_cast<int>(state.range(0));
  Problem problem;
  problem.final_time = 10;
  const Expression left = problem.add_control("left", -0.5, 0.5);
  const Expression right = problem.add_control("right", -0.5, 0.5);
  problem.running_cost = left * left + right * right;
  for (int i = 0; i < masses; ++i) {
    const Expression x = problem.add_state("x" + std::to_string(i), i % 2 == 0 ? 1 : -1);
    const Expression v = problem.add_state("v" + std::to_string(i), 0);
    problem.states[2 * i].rate = v;
    problem.states[2 * i + 1].rate = (i == 0 ? left : Expression::state(2 * i - 2)) - 2 * x +
                                     (i == masses - 1 ? right : Expression::state(2 * i + 2));
    problem.running_cost = problem.running_cost + x * x + v * v;
  }
  constexpr int steps = 1000;
  Iteration iteration(problem, steps);
  for ([[maybe_unused]] auto round : state) {
    iteration.run_round();
  }
  state.counters["ns_per_node"] = 1e9 * iteration.seconds / (steps + 1);
}

void paper_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(1000)->Arg(10'000)->Arg(100'000)->Iterations(1)->Unit(benchmark::kMillisecond);
}

void one_mesh(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(1000)->Iterations(5)->Unit(benchmark::kMillisecond);
}

void many_meshes(benchmark::internal::Benchmark* benchmark) {
  benchmark->RangeMultiplier(10)->Range(1000, 1'000'000)->Unit(benchmark::kMicrosecond);
}

BENCHMARK_CAPTURE(same_mesh, pho_1, "burachik-pho-1")->Apply(one_mesh);
BENCHMARK_CAPTURE(same_mesh, psm_1, "burachik-psm-1")->Apply(one_mesh);
BENCHMARK_CAPTURE(same_mesh, pho_2, "burachik-pho-2")->Apply(one_mesh);
BENCHMARK_CAPTURE(same_mesh, psm_2, "burachik-psm-2")->Apply(one_mesh);
BENCHMARK_CAPTURE(growth_in_steps, pho_1, "burachik-pho-1")->Apply(many_meshes);
BENCHMARK_CAPTURE(growth_in_steps, psm_1, "burachik-psm-1")->Apply(many_meshes);
BENCHMARK(growth_in_masses)
    ->DenseRange(1, 4)
    ->Arg(8)
    ->Arg(16)
    ->Arg(32)
    ->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(paper_timing, pho_1, "burachik-pho-1")->Apply(paper_sizes);
BENCHMARK_CAPTURE(paper_timing, pho_2, "burachik-pho-2")->Apply(paper_sizes);
BENCHMARK_CAPTURE(paper_timing, psm_1, "burachik-psm-1-as-run")->Apply(paper_sizes);
BENCHMARK_CAPTURE(paper_timing, psm_2, "burachik-psm-2-as-run")->Apply(paper_sizes);

} // namespace
} // namespace ocbench::burachik
