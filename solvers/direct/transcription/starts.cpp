#include "direct/transcription/starts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include <ocbench/model.hpp>

#include "model/guess.hpp"
#include "numerics/runge_kutta.hpp"

namespace ocbench::transcription {
namespace {

constexpr int substeps = 8;
/// A simulation has run away when a state is this many times its scale from the guess.
constexpr double runaway = 30;

/// The next of a sequence that fills [-1, 1] evenly.
double spread(int& count) { return 2 * std::fmod(++count * std::numbers::phi, 1.0) - 1; }

void disturb(const Problem& problem, const Scales& scales, int variant, Extremal& guess) {
  int count = 7 * variant;
  int column = problem.state_count();
  for (const Variable& control : problem.controls) {
    const double size = scales.variables[column];
    const double offset = 0.5 * size * spread(count);
    const double wave = 0.5 * size * spread(count);
    for (int k = 0; k <= guess.steps(); ++k) {
      double& value = guess.values[k][column];
      value = std::clamp(value + offset + wave * std::cos(std::numbers::pi * guess.mesh[k]),
                         control.lower, control.upper);
    }
    ++column;
  }
  for (const Variable& parameter : problem.parameters) {
    // Too long a duration is the safer mistake, since it leaves the end point within reach.
    const double factor = std::pow(4, variant % 3 == 2 ? -1 : 1 + variant % 3);
    const double old = guess.values[0][column];
    const double value = old == 0 ? spread(count) * scales.variables[column] : old * factor;
    for (int k = 0; k <= guess.steps(); ++k) {
      guess.values[k][column] = std::clamp(value, parameter.lower, parameter.upper);
    }
    ++column;
  }
}

/// Where the simulation runs away or fails, the states stay as they last were.
void simulate(const Problem& problem, const Scales& scales, Extremal& guess) {
  const int n = problem.state_count();
  Model model(problem);
  RungeKutta stepper(n);
  Vector values(model.stage_rows());
  Vector states(n);
  for (int i = 0; i < n; ++i) {
    double& start = guess.values[0][i];
    const State& state = problem.states[i];
    const bool unknown = start == 0 && !state.guess;
    start = state.initial.value_or(
        unknown ? std::clamp(0.5 * scales.variables[i], state.lower, state.upper) : start);
  }
  bool following = true;
  for (int k = 0; k < guess.steps(); ++k) {
    const double* node = guess.values[k];
    const double step = (guess.mesh[k + 1] - guess.mesh[k]) / substeps;
    std::copy_n(node, n, states.begin());
    for (int j = 0; j < substeps && following; ++j) {
      const auto rates = [&](int half_steps, const double* at, double* out) {
        const double time = guess.mesh[k] + (j + 0.5 * half_steps) * step;
        model.stage({time, at, node + n, node + n + model.controls()}, values.data());
        std::copy_n(values.begin(), n, out);
      };
      stepper.advance(rates, step, states.data(), states.data());
      for (int i = 0; i < n; ++i) {
        following = following &&
                    std::abs(states[i] - guess.values[k + 1][i]) < runaway * scales.variables[i];
        states[i] = std::clamp(states[i], problem.states[i].lower, problem.states[i].upper);
      }
    }
    std::copy_n(following ? states.data() : node, n, guess.values[k + 1]);
  }
}

} // namespace

Extremal starting_guess(const Problem& unit_problem, const Vector& mesh, Start start,
                        const Scales& scales, int variant) {
  Extremal guess = to_guess(guessed_trajectory(unit_problem, mesh));
  if (start == Start::disturbed) {
    disturb(unit_problem, scales, variant, guess);
  }
  if (start != Start::guessed) {
    simulate(unit_problem, scales, guess);
  }
  return guess;
}

} // namespace ocbench::transcription
