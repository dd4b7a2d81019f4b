#include "direct/transcription/interval_integrator.hpp"

#include <algorithm>
#include <cmath>

#include "direct/transcription/scaling.hpp"

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

constexpr int batch = 32;
/// Runge-Kutta steps in a piece. Their error is then about 2% of Hermite-Simpson's on it.
constexpr int substeps = 4;
constexpr int samples = substeps + 1;
/// Keeps a brief event in the problem's own functions of time from slipping between the samples.
constexpr int pieces_with_time = 256;
/// Bounds the work on stiff dynamics: an interval is cut no finer than this share of the horizon.
constexpr double shortest_piece = 4e-6;

Expressions sides_of(const std::vector<Relation>& relations) {
  Expressions sides;
  for (const Relation& relation : relations) {
    const bool reversed = relation.comparison == Comparison::at_least;
    sides.push_back(reversed ? relation.right : relation.left);
    sides.push_back(reversed ? relation.left : relation.right);
  }
  return sides;
}

Expressions moved(const Expressions& from, const Expression& length, const Expressions& slopes) {
  Expressions to;
  for (std::size_t i = 0; i < from.size(); ++i) {
    to.push_back(from[i] + length * slopes[i]);
  }
  return to;
}

/// Reads the states, the controls at both ends, the parameters, the time and the length. Writes the
/// cost, two differences of slopes that reveal stiffness, and then for each sample the states and
/// the sides of the path constraints.
Function compile_steps(const Problem& problem) {
  const int n = problem.state_count();
  const int m = problem.control_count();
  const Expression length = to_expression({SymbolKind::auxiliary, 0});
  const Expression step = length * (1.0 / substeps);
  Expressions rates;
  for (const State& state : problem.states) {
    rates.push_back(state.rate);
  }
  rates.push_back(problem.running_cost);
  const auto at = [&](const Expressions& what, double steps, const Expressions& states) {
    const double along = steps / substeps;
    Expressions controls;
    for (int i = 0; i < m; ++i) {
      controls.push_back((1 - along) * Expression::control(i) + along * Expression::control(m + i));
    }
    return at_point(what, Expression::time() + along * length, states, controls);
  };

  Expressions states = to_expressions(symbols(SymbolKind::state, n));
  states.emplace_back(0);
  Expressions outputs(1 + 2 * n);
  for (int j = 0; j < samples; ++j) {
    const Expressions sides = at(sides_of(problem.path), j, states);
    outputs.insert(outputs.end(), states.begin(), states.end() - 1);
    outputs.insert(outputs.end(), sides.begin(), sides.end());
    if (j == substeps) {
      break;
    }
    const Expressions k1 = at(rates, j, states);
    const Expressions k2 = at(rates, j + 0.5, moved(states, 0.5 * step, k1));
    const Expressions k3 = at(rates, j + 0.5, moved(states, 0.5 * step, k2));
    const Expressions k4 = at(rates, j + 1, moved(states, step, k3));
    for (int i = 0; i <= n; ++i) {
      states[i] = states[i] + step * (1.0 / 6) * (k1[i] + 2 * (k2[i] + k3[i]) + k4[i]);
    }
    for (int i = 0; i < n; ++i) {
      outputs[1 + i] = step * (k2[i] - k1[i]);
      outputs[1 + n + i] = step * (k3[i] - k2[i]);
    }
  }
  outputs[0] = states.back();

  auto inputs = symbols(SymbolKind::state, n);
  for (const auto& more : {symbols(SymbolKind::control, 2 * m),
                           symbols(SymbolKind::parameter, problem.parameter_count()),
                           symbols(SymbolKind::time, 1), symbols(SymbolKind::auxiliary, 1)}) {
    inputs.insert(inputs.end(), more.begin(), more.end());
  }
  return {inputs, outputs};
}

/// The greatest value of the quartic through five equally spaced samples, or something below zero
/// if that clearly is.
double peak(const double (&values)[samples]) {
  const auto [least, most] = std::minmax_element(values, values + samples);
  if (*most + (*most - *least) < 0) {
    return *most;
  }
  const double slope = (8 * (values[3] - values[1]) - (values[4] - values[0])) / 12;
  const double cubic = (values[3] - values[1]) / 2 - slope;
  const double inner = (values[3] + values[1]) / 2 - values[2];
  const double quartic = ((values[4] + values[0]) / 2 - values[2] - 4 * inner) / 12;
  double greatest = *most;
  for (const double s : {-1.75, -1.5, -1.25, -0.67, -0.33, 0.33, 0.67, 1.25, 1.5, 1.75}) {
    greatest = std::max(
        greatest, values[2] + s * (slope + s * (inner - quartic + s * (cubic + s * quartic))));
  }
  return greatest;
}

double relation_error(const double* sides, double unit) {
  return (sides[0] - sides[1]) /
         std::min(unit, std::max({1.0, std::abs(sides[0]), std::abs(sides[1])}));
}

} // namespace

Units::Units(const Problem& problem, const Extremal& extremal, const Scales& scales)
    : states(problem.state_count()), path(scales.path),
      terminal(scales.terminal.end() - static_cast<std::ptrdiff_t>(problem.terminal.size()),
               scales.terminal.end()),
      cost(cost_unit(problem, scales, extremal.cost)) {
  for (int i = 0; i < problem.state_count(); ++i) {
    states[i] = std::min(problem.states[i].scale, scales.variables[i]);
    for (int k = 0; k <= extremal.steps(); ++k) {
      states[i] = std::max(states[i], std::abs(extremal.values[k][i]));
    }
  }
}

IntervalIntegrator::IntervalIntegrator(const Problem& unit_problem)
    : problem_(unit_problem), states_(problem_.state_count()), controls_(problem_.control_count()) {
  const PreparationTimer timer;
  steps_ = compile_steps(problem_);
  Expressions all = sides_of(problem_.path);
  all.push_back(problem_.running_cost);
  for (const State& state : problem_.states) {
    all.push_back(state.rate);
  }
  const auto found = symbols_in(all);
  least_pieces_ = !found.empty() && found[0].kind == SymbolKind::time ? pieces_with_time : 1;

  Expressions outputs = sides_of(problem_.terminal);
  outputs.push_back(problem_.terminal_cost);
  auto inputs = stage_variables(problem_);
  inputs.push_back({SymbolKind::time, 0});
  terminal_sides_ = Function(inputs, outputs);
  inputs_ = Matrix(batch + 1, steps_.input_count());
  outputs_ = Matrix(batch + 1, steps_.output_count());
  result_.states.resize(states_);
}

void IntervalIntegrator::follow(const Extremal& extremal, const Units& units) {
  extremal_ = &extremal;
  units_ = &units;
  pieces_.resize(extremal.steps());
  for (int k = 0; k < extremal.steps(); ++k) {
    pieces_[k] = 1 + static_cast<int>((extremal.mesh[k + 1] - extremal.mesh[k]) * least_pieces_);
  }
}

void IntervalIntegrator::write_input(int k, int piece, const double* states, double* input) const {
  const double* start = extremal_->values[k];
  const double* end = extremal_->values[k + 1];
  const double share = 1.0 / pieces_[k];
  for (int i = 0; i < states_; ++i) {
    *input++ = states[i];
  }
  for (const double along : {piece * share, (piece + 1) * share}) {
    for (int i = states_; i < states_ + controls_; ++i) {
      *input++ = (1 - along) * start[i] + along * end[i];
    }
  }
  for (int i = states_ + controls_; i < extremal_->values.columns(); ++i) {
    *input++ = start[i];
  }
  const double length = (extremal_->mesh[k + 1] - extremal_->mesh[k]) * share;
  input[0] = extremal_->mesh[k] + piece * length;
  input[1] = length;
}

// The two slopes in the middle of a step differ by half the step times the Jacobian times the
// difference of the first two, so their ratio measures the step against the fastest mode.
bool IntervalIntegrator::is_too_stiff(const double* output) const {
  double first = 0;
  double second = 0;
  for (int i = 0; i < states_; ++i) {
    const double inverse = 1 / units_->states[i];
    first += std::abs(output[1 + i]) * inverse;
    second += std::abs(output[1 + states_ + i]) * inverse;
  }
  return !(second <= 0.25 * first + 1e-13);
}

void IntervalIntegrator::absorb(const double* output) {
  const int stride = states_ + 2 * static_cast<int>(problem_.path.size());
  const double* first = output + 1 + 2 * states_;
  const auto watch = [&](double sign, const auto& error_at) {
    double errors[samples];
    for (int j = 0; j < samples; ++j) {
      errors[j] = sign * error_at(first + j * stride);
    }
    result_.violation = std::max(result_.violation, peak(errors));
  };
  for (int i = 0; i < states_; ++i) {
    const State& state = problem_.states[i];
    if (state.lower > -infinity) {
      watch(-1 / units_->states[i], [&](const double* sample) { return sample[i] - state.lower; });
    }
    if (state.upper < infinity) {
      watch(1 / units_->states[i], [&](const double* sample) { return sample[i] - state.upper; });
    }
    result_.states[i] = first[substeps * stride + i];
  }
  for (std::size_t i = 0; i < problem_.path.size(); ++i) {
    const auto error_at = [&](const double* sample) {
      const double error = relation_error(sample + states_ + 2 * i, units_->path[i]);
      result_.violation = std::isnan(error) ? infinity : result_.violation;
      return error;
    };
    watch(1, error_at);
    if (problem_.path[i].comparison == Comparison::equal) {
      watch(-1, error_at);
    }
  }
  result_.cost += output[0];
}

bool IntervalIntegrator::cross(int k, const double* states, bool stop_if_stiff) {
  result_.cost = 0;
  result_.violation = 0;
  for (int piece = 0; piece < pieces_[k]; ++piece) {
    write_input(k, piece, piece == 0 ? states : result_.states.data(), inputs_[batch]);
    steps_(inputs_[batch], outputs_[batch]);
    if (stop_if_stiff && is_too_stiff(outputs_[batch])) {
      return false;
    }
    absorb(outputs_[batch]);
  }
  return true;
}

const IntervalIntegrator::Result& IntervalIntegrator::from_node(int k) {
  if (k % batch == 0) {
    const int count = std::min(batch, extremal_->steps() - k);
    for (int j = 0; j < count; ++j) {
      write_input(k + j, 0, extremal_->values[k + j], inputs_[j]);
    }
    steps_.evaluate_many(count, inputs_.data(), inputs_.columns(), outputs_.data(),
                         outputs_.columns());
  }
  if (pieces_[k] == 1 && !is_too_stiff(outputs_[k % batch])) {
    result_.cost = 0;
    result_.violation = 0;
    absorb(outputs_[k % batch]);
    return result_;
  }
  const double most_pieces = (extremal_->mesh[k + 1] - extremal_->mesh[k]) / shortest_piece + 4;
  while (!cross(k, extremal_->values[k], 2 * pieces_[k] < most_pieces)) {
    pieces_[k] *= 2;
  }
  return result_;
}

const IntervalIntegrator::Result& IntervalIntegrator::from_states(int k, const double* states) {
  cross(k, states, false);
  return result_;
}

std::pair<double, double> IntervalIntegrator::at_end(const double* states) {
  const double* last = extremal_->values[extremal_->steps()];
  Vector input(last, last + extremal_->values.columns());
  std::copy_n(states, states_, input.begin());
  input.push_back(1);
  Vector sides(terminal_sides_.output_count());
  terminal_sides_(input.data(), sides.data());
  double worst = 0;
  for (int i = 0; i < states_; ++i) {
    const double miss = states[i] - problem_.states[i].final.value_or(states[i]);
    worst = std::max(worst, std::abs(miss) / units_->states[i]);
  }
  for (std::size_t i = 0; i < problem_.terminal.size(); ++i) {
    const double error = relation_error(&sides[2 * i], units_->terminal[i]);
    const bool equality = problem_.terminal[i].comparison == Comparison::equal;
    worst = std::isnan(error) ? infinity : std::max({worst, error, equality ? -error : 0});
  }
  return {sides.back(), worst};
}

} // namespace ocbench::transcription
