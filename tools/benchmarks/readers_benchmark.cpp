// How reading and differentiating grow with the input: each case at a usual size and at ten times
// it.
#include <cmath>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <ocbench/model.hpp>

#include "files/trajectory_file.hpp"

namespace ocbench {
namespace {

/// Each definition uses the one before it twice.
std::string chain_of_definitions(long length) {
  std::string text = fmt::format("time.final = 1\ncontrols.u = {{}}\n"
                                 "states.x = {{ rate = 'd{}', initial = 1 }}\n"
                                 "[definitions]\nd0 = 'x*u'\n",
                                 length);
  for (long i = 1; i <= length; ++i) {
    text += fmt::format("d{0} = '0.5*(sin(d{1}) + d{1})'\n", i, i - 1);
  }
  return text;
}

std::string row_of_states(long count) {
  std::string text = "time.final = 1\ncontrols.x0 = {}\n[states]\n";
  for (long i = 1; i <= count; ++i) {
    text += fmt::format("x{0} = {{ rate = 'sin(x{1}) - x{0}^3', initial = 1 }}\n", i, i - 1);
  }
  return text;
}

void read_problem(benchmark::State& state, std::string (*write)(long)) {
  const std::string text = write(state.range());
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(parse_problem(text));
  }
}

void differentiate_twice(benchmark::State& state, std::string (*write)(long)) {
  const Problem problem = parse_problem(write(state.range()));
  const std::size_t size = problem.states.size() + 1;
  const Vector ones(size, 1);
  Vector hessian(size * size);
  while (state.KeepRunning()) {
    Model(problem).stage_hessian({0, ones.data(), ones.data()}, ones.data(), hessian.data());
  }
}

void read_rows(benchmark::State& state) {
  const Problem problem = parse_problem(row_of_states(2));
  std::string text = "t,x0,x1,x2\n";
  for (long row = 0; row <= state.range(); ++row) {
    const double time = static_cast<double>(row) / static_cast<double>(state.range());
    text += fmt::format("{},{},{},{}\n", time, std::sin(time), std::cos(time), std::exp(time));
  }
  while (state.KeepRunning()) {
    benchmark::DoNotOptimize(parse_trajectory(problem, text, "rows.csv"));
  }
}

constexpr auto milliseconds = benchmark::kMillisecond;
BENCHMARK_CAPTURE(read_problem, definitions, chain_of_definitions)
    ->Arg(1000)
    ->Arg(10'000)
    ->Unit(milliseconds);
BENCHMARK_CAPTURE(differentiate_twice, definitions, chain_of_definitions)
    ->Arg(1000)
    ->Arg(10'000)
    ->Unit(milliseconds);
BENCHMARK_CAPTURE(read_problem, states, row_of_states)->Arg(100)->Arg(1000)->Unit(milliseconds);
BENCHMARK_CAPTURE(differentiate_twice, states, row_of_states)
    ->Arg(100)
    ->Arg(1000)
    ->Unit(milliseconds);
BENCHMARK(read_rows)->Arg(10'000)->Arg(100'000)->Unit(milliseconds);

} // namespace
} // namespace ocbench
