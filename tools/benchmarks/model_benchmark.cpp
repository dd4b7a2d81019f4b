// A model's rates and the entries of their Jacobian that are not zero, at 1,000 points: compiled
// from the problem file, interpreted, and written out in C++ as a careful person would.
#include <cmath>

#include <benchmark/benchmark.h>

#include "expression/function.hpp"
#include "model/guess.hpp"
#include "model/standard_form.hpp"
#include "numerics/mesh.hpp"

namespace ocbench {
namespace {

constexpr int points = 1000;
using Written = void (*)(const double* in, double* out);

template <typename... Values>
void store(double* out, Values... values) {
  ((*out++ = values), ...);
}

void van_der_pol(const double* in, double* out) {
  const double x1 = in[0];
  const double x2 = in[1];
  const double damping = 1 - x1 * x1;
  store(out, x2, damping * x2 - x1 + in[2], 1, -1 - 2 * x1 * x2, damping, 1);
}

void goddard(const double* in, double* out) {
  const double v = in[1];
  const double u = in[3];
  const double per_radius = 1 / in[0];
  const double per_mass = 1 / in[2];
  const double density = 310 * std::exp(-500 * (in[0] - 1));
  const double drag = density * v * v;
  const double gravity = per_radius * per_radius;
  const double push = (3.5 * u - drag) * per_mass;
  store(out, v, push - gravity, -7 * u, 1, 500 * drag * per_mass + 2 * gravity * per_radius,
        -2 * density * v * per_mass, -push * per_mass, 3.5 * per_mass, -7);
}

void robot_arm(const double* in, double* out) {
  const double rho = in[0];
  const double rest = 5 - rho;
  const double sine = std::sin(in[2]);
  const double cosine = std::cos(in[2]);
  const double per_inertia = 3 / (rest * rest * rest + rho * rho * rho);
  const double growth = (rho * rho - rest * rest) * per_inertia;
  const double per_sine = 1 / sine;
  const double per_turning_inertia = per_inertia * per_sine * per_sine;
  const double turn = in[7] * per_turning_inertia;
  const double lift = in[8] * per_inertia;
  store(out, in[3], in[4], in[5], 0.2 * in[6], turn, lift, 1, 1, 1, 0.2, -turn * growth,
        -2 * turn * cosine * per_sine, per_turning_inertia, -lift * growth, per_inertia);
}

/// A problem's function, with inputs taken along its guess.
struct Workload {
  Function function;
  Matrix inputs;
  Matrix outputs;

  Workload(const char* name, Backend backend) {
    const Problem problem = load_problem(name);
    const auto variables = stage_variables(problem);
    std::vector<Expression> results;
    for (const State& state : problem.states) {
      results.push_back(state.rate);
    }
    for (const SparseEntry& entry : jacobian(results, variables)) {
      results.push_back(entry.value);
    }
    function = Function(variables, results, backend);
    inputs = Matrix(points, function.input_count(), 0.3);
    outputs = Matrix(points, function.output_count());
    const double end = final_time_at(problem, guessed_parameters(problem));
    const Trajectory guess =
        guessed_trajectory(problem, uniform_mesh(problem.initial_time, end, points - 1));
    for (int k = 0; k < points; ++k) {
      for (int i = 0; i < problem.state_count(); ++i) {
        inputs[k][i] = guess.states[k][i] + 1e-5 * k;
      }
    }
  }

  void evaluate_all() {
    function.evaluate_many(points, inputs.data(), inputs.columns(), outputs.data(),
                           outputs.columns());
  }
};

void by_hand(benchmark::State& state, const char* name, Written written) {
  Workload work(name, Backend::interpreter);
  work.evaluate_all();
  const Matrix expected = work.outputs;
  benchmark::DoNotOptimize(written); // a solver calls a model through a pointer
  for ([[maybe_unused]] auto pass : state) {
    for (int k = 0; k < points; ++k) {
      written(work.inputs[k], work.outputs[k]);
    }
  }
  if (!std::equal(expected.begin(), expected.end(), work.outputs.begin(), [](double a, double b) {
        return std::abs(a - b) <= 1e-10 * (1 + std::abs(a));
      })) {
    state.SkipWithError("the C++ is not the same model");
  }
}

void one_by_one(benchmark::State& state, const char* name, Backend backend) {
  Workload work(name, backend);
  for ([[maybe_unused]] auto pass : state) {
    for (int k = 0; k < points; ++k) {
      work.function(work.inputs[k], work.outputs[k]);
    }
  }
}

void across_nodes(benchmark::State& state, const char* name) {
  Workload work(name, Backend::fastest);
  for ([[maybe_unused]] auto pass : state) {
    work.evaluate_all();
  }
}

const bool registered = [] {
  const std::pair<const char*, Written> models[] = {
      {"bullock-c", van_der_pol}, {"goddard-speed-limit", goddard}, {"robot-arm", robot_arm}};
  for (const auto& [name, written] : models) {
    const std::string prefix = std::string(name) + "/";
    benchmark::RegisterBenchmark((prefix + "by_hand").c_str(), by_hand, name, written);
    benchmark::RegisterBenchmark((prefix + "native").c_str(), one_by_one, name, Backend::fastest);
    benchmark::RegisterBenchmark((prefix + "native_across_nodes").c_str(), across_nodes, name);
    benchmark::RegisterBenchmark((prefix + "interpreted").c_str(), one_by_one, name,
                                 Backend::interpreter);
  }
  return true;
}();

} // namespace
} // namespace ocbench
