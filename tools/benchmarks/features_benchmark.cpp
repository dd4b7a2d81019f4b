// How the processor time of a whole solve by riccati, with the referee's replay, grows with the
// phases, the readings and the knots. `ratio` is the time over that of a tenth of the size, and the
// program fails if one is above the limit or if an answer is not accepted.
#include <cmath>
#include <ctime>

#include <benchmark/benchmark.h>

#include <ocbench/functions.hpp>
#include <ocbench/referee.hpp>

#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "registry.hpp"

namespace ocbench {
namespace {

constexpr double most_ratio = 13;
constexpr double tolerance = 1e-6;
/// The fastest of these counts, since other work on the machine only ever adds time.
constexpr int repeats = 3;

/// A pendulum that is to be calmed by a bounded torque.
Problem pendulum(double duration) {
  Problem problem;
  problem.final_time = duration;
  const Expression angle = problem.add_state("angle", 1);
  const Expression speed = problem.add_state("speed", 0);
  const Expression torque = problem.add_control("torque", -0.5, 0.5);
  problem.states[0].rate = speed;
  problem.states[1].rate = torque - sin(angle);
  problem.running_cost = angle * angle + torque * torque;
  return problem;
}

/// Each phase has its own friction, and starts with a kick.
Problem with_phases(int count) {
  Problem problem = pendulum(count);
  const Expression speed = Expression::state(1);
  problem.states[1].rate = problem.states[1].rate - problem.add_replaceable("friction", 0) * speed;
  for (int i = 0; i < count; ++i) {
    Problem::Phase phase{"p" + std::to_string(i)};
    phase.replaceables[0] = 0.3 + 0.2 * std::sin(i);
    if (i > 0) {
      phase.jump[1] = speed + 0.5 * std::cos(2 * i);
    }
    if (i + 1 < count) {
      phase.until = i + 1;
    }
    problem.phases.push_back(phase);
  }
  return problem;
}

/// A fit of the frequency and the damping of an oscillator to noisy readings at uneven times.
Problem with_readings(int count) {
  Problem problem;
  problem.final_time = 10;
  const Expression x = problem.add_state("x", 1);
  const Expression v = problem.add_state("v", 0);
  problem.states[0].rate = v;
  problem.states[1].rate =
      -problem.add_parameter("stiffness", 1.1) * x - problem.add_parameter("damping", 0.3) * v;
  Problem::Measurement measured{"x", x, 1.0 / count};
  for (int i = 0; i < count; ++i) {
    const double time = 10 * (i + 0.5 + 0.4 * std::sin(7 * i)) / count;
    measured.times.push_back(time);
    measured.values.push_back(std::exp(-0.1 * time) * std::cos(time) + 0.05 * std::sin(i * i));
  }
  problem.measurements.push_back(measured);
  return problem;
}

LookupTable sampled_sine(int count, double from, double to, Interpolation interpolation) {
  Vector x(count);
  Vector y(count);
  for (int i = 0; i < count; ++i) {
    x[i] = from + (to - from) * (i + 0.3 * std::sin(i)) / (count - 1);
    y[i] = std::sin(x[i]);
  }
  return {"f", x, y, interpolation};
}

Problem with_knots_in_a_state(int count) {
  Problem problem = pendulum(10);
  problem.states[1].rate = Expression::control(0) -
                           sampled_sine(count, -2, 2, Interpolation::natural)(Expression::state(0));
  return problem;
}

/// Every knot is a node of the mesh, at which the torque may jump.
Problem with_knots_in_time(int count) {
  Problem problem = pendulum(10);
  const Expression wind = sampled_sine(count, 0, 10, Interpolation::previous)(Expression::time());
  problem.states[1].rate = problem.states[1].rate + 0.3 * wind;
  return problem;
}

struct Series {
  const char* name;
  Problem (*make)(int);
  int largest;
  double last_seconds = 0;
};

bool all_hold = true;

void measure_growth(benchmark::State& state, Series* series) {
  const Solver& solver = find_solver("riccati");
  const Options options = resolve_options(solver, {});
  double least = infinity;
  for ([[maybe_unused]] auto pass : state) {
    const std::clock_t start = std::clock();
    const Problem problem = series->make(static_cast<int>(state.range(0)));
    check_problem(problem);
    const Solution solution = run_solver(solver, problem, options, {tolerance});
    const Verdict verdict = judge(problem, solution.trajectory, tolerance).verdict;
    least = std::min(least, static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC);
    state.counters["steps"] = solution.steps;
    state.counters["solver_iterations"] = static_cast<double>(solution.iterations);
    state.SetLabel(std::string(to_text(solution.status)) + " " + std::string(to_text(verdict)));
    all_hold = all_hold && solution.converged() && verdict == Verdict::feasible;
  }
  if (series->last_seconds > 0) {
    state.counters["ratio"] = least / series->last_seconds;
    all_hold = all_hold && least <= most_ratio * series->last_seconds;
  }
  series->last_seconds = least;
}

} // namespace
} // namespace ocbench

int main(int argc, char** argv) {
  using namespace ocbench;
  Series all[] = {{"phases", with_phases, 100},
                  {"readings", with_readings, 10'000},
                  {"knots_in_a_state", with_knots_in_a_state, 100'000},
                  {"knots_in_time", with_knots_in_time, 100'000}};
  for (Series& series : all) {
    benchmark::RegisterBenchmark(series.name, measure_growth, &series)
        ->RangeMultiplier(10)
        ->Range(series.largest / 100, series.largest)
        ->Iterations(repeats)
        ->Unit(benchmark::kMillisecond);
  }
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
    return 2;
  }
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return all_hold ? 0 : 1;
}
