#include "numerics/replay_check.hpp"

#include <cmath>

#include <fmt/format.h>

#include "model/standard_form.hpp"
#include "numerics/instability.hpp"
#include "numerics/simulation.hpp"
#include "numerics/small_matrices.hpp"

namespace ocbench {
namespace {

/// Steps of the replay in each interval. The error of a fourth-order step falls 256 times.
constexpr int parts = 4;

Function compile_sides(const Problem& problem, const std::vector<Relation>& relations) {
  if (relations.empty()) {
    return {};
  }
  std::vector<Expression> sides;
  for (const Relation& relation : relations) {
    sides.insert(sides.end(), {relation.left, relation.right});
  }
  auto inputs = stage_variables(problem);
  inputs.push_back({SymbolKind::time, 0});
  return {inputs, sides};
}

/// The controls from one row to another on `parts` times as many rows, with the first states.
Trajectory subdivided(const Trajectory& answer, int first, int last) {
  const int rows = (last - first) * parts + 1;
  const int controls = answer.controls.columns();
  Trajectory fine{Vector(rows), Matrix(rows, answer.states.columns()), Matrix(rows, controls),
                  Matrix(), answer.parameters};
  for (int row = 0; row < rows; ++row) {
    const int left = first + row / parts;
    const int right = std::min(left + 1, last);
    const double along = static_cast<double>(row % parts) / parts;
    fine.times[row] = answer.times[left] + along * (answer.times[right] - answer.times[left]);
    for (int i = 0; i < controls; ++i) {
      fine.controls[row][i] =
          answer.controls[left][i] + along * (answer.controls[right][i] - answer.controls[left][i]);
    }
  }
  std::copy_n(answer.states[first], answer.states.columns(), fine.states[0]);
  return fine;
}

} // namespace

/// Gathers the misses of one answer into an estimate.
class ReplayCheck::Findings {
public:
  Findings(ErrorScales divisors, double tolerance)
      : scales(std::move(divisors)), tolerance_(tolerance) {}

  /// Raises `largest` to a miss over its divisor, and returns whether that changed it. `size` is
  /// that of the quantity that misses.
  bool enter(double& largest, double miss, double divisor, double size) {
    const double error = std::isnan(miss) ? infinity : miss / divisor;
    if (error > 0.5 * tolerance_) {
      estimate.constraint_tightening = std::min(estimate.constraint_tightening, divisor / size);
    }
    const bool worst = error > largest;
    largest = worst ? error : largest;
    return worst;
  }

  void enter_bounds(const Variable& variable, const VariableDivisors& divisors, double value,
                    double size) {
    if (enter(estimate.inequality_error, variable.lower - value, divisors.lower, size)) {
      estimate.worst_inequality = "the lower bound of " + variable.name;
    }
    if (enter(estimate.inequality_error, value - variable.upper, divisors.upper, size)) {
      estimate.worst_inequality = "the upper bound of " + variable.name;
    }
  }

  const ErrorScales scales;
  Estimate estimate;
  /// For each state, the sum of the jumps that the replay made at its restarts.
  Vector jumps;

private:
  double tolerance_;
};

ReplayCheck::ReplayCheck(const Problem& problem)
    : problem_(problem), model_(problem), scaler_(problem),
      path_sides_(compile_sides(problem, problem.path)),
      terminal_sides_(compile_sides(problem, problem.terminal)) {}

ReplayCheck::Estimate ReplayCheck::operator()(const Trajectory& answer, double tolerance) {
  Findings findings(scaler_(answer, tolerance), tolerance);
  const Trajectory path = replay(answer, findings);
  Estimate& estimate = findings.estimate;
  if (!std::isfinite(estimate.cost)) {
    return {.cost = estimate.cost, .state_error = infinity};
  }
  estimate.cost_divisor = findings.scales.cost(estimate.cost);
  estimate.cost_tightening =
      std::min(1.0, estimate.cost_divisor / std::max(problem_.cost_scale, std::abs(estimate.cost)));
  check_variables(path, findings);
  check_relations(path, false, findings);
  check_relations(path, true, findings);
  return estimate;
}

/// Finds the cost and the error in the states. The referee lets a restart undo only the part of an
/// error that the dynamics amplified, so to be safe the jumps at all restarts are added up here.
Trajectory ReplayCheck::replay(const Trajectory& answer, Findings& findings) {
  const int states = model_.states();
  Trajectory path{{}, Matrix(0, states), Matrix(0, model_.controls()), Matrix(), answer.parameters};
  const Vector sizes = column_sizes(problem_.states, answer.states);
  const auto restarts = restart_rows(answer, findings.scales);
  Simulator simulator(model_);
  Estimate& estimate = findings.estimate;
  findings.jumps.assign(states, 0);
  for (std::size_t next = 1; next < restarts.size(); ++next) {
    const int first = restarts[next - 1];
    Trajectory piece = subdivided(answer, first, restarts[next]);
    for (int i = 0; i < states; ++i) {
      if (first == 0) {
        piece.states[0][i] = problem_.states[i].initial.value_or(piece.states[0][i]);
      } else {
        findings.jumps[i] += piece.states[0][i] - path.states[path.rows() - 1][i];
      }
    }
    estimate.cost += simulator.integrate(piece);
    for (int row = 0; row < piece.rows(); ++row) {
      for (int i = 0; i < states && row % parts == 0; ++i) {
        const double miss = answer.states[first + row / parts][i] - piece.states[row][i];
        findings.enter(estimate.state_error,
                       std::max(std::abs(miss), std::abs(miss + findings.jumps[i])),
                       findings.scales.states[i].motion, sizes[i]);
      }
      path.times.push_back(piece.times[row]);
      path.states.append_row(piece.states[row]);
      path.controls.append_row(piece.controls[row]);
    }
  }
  estimate.cost += simulator.end_cost(path);
  return path;
}

/// The first and last rows, and between them those at which a disturbance has grown enough.
std::vector<int> ReplayCheck::restart_rows(const Trajectory& answer, const ErrorScales& scales) {
  const int states = model_.states();
  Vector sizes;
  for (const VariableDivisors& divisors : scales.states) {
    sizes.push_back(divisors.motion);
  }
  Vector values(model_.stage_rows());
  Matrix jacobian(model_.stage_rows(), model_.stage_columns());
  std::optional<RungeKutta> stepper;
  std::vector<int> rows = replay_restarts(answer.rows() - 1, sizes, [&](int row, Matrix& columns) {
    model_.stage_jacobian(
        {answer.times[row], answer.states[row], answer.controls[row], answer.parameters.data()},
        values.data(), jacobian.data());
    const auto linearised = [&](int /*half_steps*/, const double* at, double* out) {
      set_product(out, view(jacobian).block(0, 0, states, states),
                  view(at, states, columns.columns()));
    };
    if (!stepper) {
      stepper.emplace(static_cast<int>(columns.size()));
    }
    for (int part = 0; part < parts; ++part) {
      stepper->advance(linearised, (answer.times[row + 1] - answer.times[row]) / parts,
                       columns.data(), columns.data());
    }
  });
  rows.insert(rows.begin(), 0);
  rows.push_back(answer.rows() - 1);
  return rows;
}

void ReplayCheck::check_variables(const Trajectory& replay, Findings& findings) const {
  const auto check_columns = [&](const auto& variables, const auto& divisors,
                                 const Matrix& values) {
    Vector sizes = column_sizes(variables, values);
    for (int i = 0; i < values.columns(); ++i) {
      for (int row = 0; row < values.rows() && variables[i].bounded(); ++row) {
        findings.enter_bounds(variables[i], divisors[i], values[row][i], sizes[i]);
      }
    }
    return sizes;
  };
  const ErrorScales& scales = findings.scales;
  check_columns(problem_.controls, scales.controls, replay.controls);
  const Vector sizes = check_columns(problem_.states, scales.states, replay.states);
  for (int i = 0; i < problem_.state_count(); ++i) {
    if (const auto final = problem_.states[i].final) {
      const double miss = replay.states[replay.rows() - 1][i] - *final;
      findings.enter(findings.estimate.equality_error,
                     std::max(std::abs(miss), std::abs(miss - findings.jumps[i])),
                     scales.states[i].ends, sizes[i]);
    }
  }
  for (int i = 0; i < problem_.parameter_count(); ++i) {
    const Variable& parameter = problem_.parameters[i];
    const double value = replay.parameters[i];
    findings.enter_bounds(parameter, scales.parameters[i], value,
                          std::max(parameter.scale, std::abs(value)));
  }
}

void ReplayCheck::check_relations(const Trajectory& replay, bool terminal, Findings& findings) {
  const auto& relations = terminal ? problem_.terminal : problem_.path;
  const auto& divisors = terminal ? findings.scales.terminal : findings.scales.path;
  Estimate& estimate = findings.estimate;
  Function& function = terminal ? terminal_sides_ : path_sides_;
  Vector inputs(function.input_count());
  Vector sides(function.output_count());
  for (int row = terminal ? replay.rows() - 1 : 0; row < replay.rows() && function; ++row) {
    auto next = std::copy_n(replay.states[row], model_.states(), inputs.begin());
    next = std::copy_n(replay.controls[row], model_.controls(), next);
    *std::copy(replay.parameters.begin(), replay.parameters.end(), next) = replay.times[row];
    function(inputs.data(), sides.data());
    for (std::size_t i = 0; i < relations.size(); ++i) {
      const double left = sides[2 * i];
      const double right = sides[2 * i + 1];
      const double size = std::max(std::abs(left), std::abs(right));
      const auto enter = [&](double& largest, double miss) {
        return findings.enter(largest, miss, divisors[i](size), std::max(1.0, size));
      };
      if (relations[i].comparison == Comparison::equal) {
        enter(estimate.equality_error, std::abs(left - right));
      } else if (enter(estimate.inequality_error, relations[i].comparison == Comparison::at_most
                                                      ? left - right
                                                      : right - left)) {
        estimate.worst_inequality =
            fmt::format("{} constraint {}", terminal ? "terminal" : "path", i + 1);
      }
    }
  }
}

} // namespace ocbench
