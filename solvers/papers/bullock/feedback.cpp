#include <ocbench/feedback.hpp>

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "papers/bullock/plant.hpp"

namespace ocbench {
namespace {

constexpr int first_gain = 2; // after `t` and `closed_loop`
/// A control is linear between rows, so its value at a step's end depends on the states that it
/// leads to there. Each pass shrinks the mismatch by about the step times the gain.
constexpr int passes = 4;

const Matrix& checked_gains(const Problem& problem, const Solution& solution,
                            const Vector& initial_states) {
  const auto table = solution.tables.find("gains");
  if (table == solution.tables.end()) {
    throw InputError("the solution has no feedback gains; the solver 'bullock' gives them at a "
                     "certified minimum on which no bound or inequality binds");
  }
  const int n = problem.state_count();
  const Matrix& gains = table->second.values;
  const Trajectory& answer = solution.trajectory;
  if (answer.empty() || gains.rows() < 2 || answer.states.columns() != n ||
      answer.controls.columns() != problem.control_count() ||
      answer.parameters.size() != problem.parameters.size() ||
      gains.columns() != first_gain + n * problem.control_count()) {
    throw InputError("the solution is not one of this problem: their variables differ in number");
  }
  if (static_cast<int>(initial_states.size()) != n || !std::isfinite(max_norm(initial_states))) {
    throw InputError(fmt::format("the initial states must be {} finite numbers", n));
  }
  return gains;
}

} // namespace

Trajectory fly_feedback(const Problem& problem, const Solution& solution,
                        const Vector& initial_states) {
  const Matrix& gains = checked_gains(problem, solution, initial_states);
  const int n = problem.state_count();
  const int m = problem.control_count();
  Vector times(gains.rows());
  assign(times.data(), view(gains).block(0, 0, gains.rows(), 1));

  Problem fixed = problem;
  fixed.final_time = times.back();
  bullock::Plant plant(fixed);
  bullock::Path nominal = plant.to_path(resample(solution.trajectory, times));
  plant.simulate(nominal);

  bullock::Path flown = nominal;
  std::copy(initial_states.begin(), initial_states.end(), flown.states[0]);
  Vector deviation(n);
  const auto measure = [&](int row) {
    for (int i = 0; i < n && gains[row][1] != 0; ++i) {
      deviation[i] = flown.states[row][i] - nominal.states[row][i];
    }
  };
  const auto steer = [&](int row) {
    std::copy_n(nominal.controls[row], m, flown.controls[row]);
    add_product(flown.controls[row], view(gains[row] + first_gain, m, n), view(deviation));
  };
  measure(0);
  steer(0);
  for (int step = 0; step < flown.steps; ++step) {
    for (int pass = 0; pass < passes; ++pass) {
      steer(step + 1);
      plant.advance(flown, step);
      measure(step + 1);
    }
  }
  Solution flight;
  plant.report(flown, flight);
  flight.trajectory.costates = {};
  return flight.trajectory;
}

} // namespace ocbench
