#include "direct/transcription/scaling.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::transcription {
namespace {

constexpr int guess_samples = 12;
/// A state that moves little about a large value, such as a radius, is scaled by its movement, but
/// by no less than this share of its size.
constexpr double least_movement = 0.03;
/// A bound beyond this is only a way of writing "none".
constexpr double largest_bound = 1e15;

double finite_magnitude(double value) { return std::isfinite(value) ? std::abs(value) : 0; }

int sampled_node(const Extremal& extremal, int sample) {
  return static_cast<int>(static_cast<long>(extremal.steps()) * sample / (guess_samples - 1));
}

struct Extent {
  double least = infinity;
  double most = -infinity;

  void add(double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  double size() const { return finite_magnitude(std::max(most, -least)); }
  double range() const { return finite_magnitude(most - least); }
};

Extent extent_of(const Problem& problem, const Extremal& extremal, int column) {
  Extent extent;
  for (int k = 0; k < extremal.values.rows(); ++k) {
    extent.add(extremal.values[k][column]);
  }
  if (column < problem.state_count()) {
    for (const auto& value : {problem.states[column].initial, problem.states[column].final}) {
      extent.add(value.value_or(extent.least));
    }
  }
  return extent;
}

double bound_size(const Variable& variable) { return std::max(variable.upper, -variable.lower); }

/// The change in a row when each variable moves by its scale.
double change_of(const double* slopes, const Vector& scales) {
  double change = 0;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    change += finite_magnitude(slopes[j]) * scales[j];
  }
  return change;
}

double second_order_change(const double* hessian, const Vector& scales) {
  double change = 0;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    change += finite_magnitude(hessian[j * scales.size() + j]) * scales[j] * scales[j] / 2;
  }
  return change;
}

void replace_zeros(Vector& scales) { std::replace(scales.begin(), scales.end(), 0.0, 1.0); }

} // namespace

Scaler::Scaler(const Problem& unit_problem)
    : problem_(unit_problem), model_(unit_problem), point_(model_.stage_columns()),
      values_(std::max(model_.stage_rows(), model_.terminal_rows())),
      jacobian_(static_cast<int>(values_.size()), model_.stage_columns()),
      hessian_(model_.stage_columns(), model_.stage_columns()) {
  for (const State& state : problem_.states) {
    variables_.push_back(&state);
  }
  for (const auto* list : {&problem_.controls, &problem_.parameters}) {
    for (const Variable& variable : *list) {
      variables_.push_back(&variable);
    }
  }
}

// A guess of zero hides every product in which it is a factor, so zeros are moved off by a share of
// their `nudges`.
Point Scaler::sample(const Extremal& extremal, int node, const Vector& nudges) {
  for (std::size_t j = 0; j < point_.size(); ++j) {
    point_[j] = extremal.values[node][j];
    if (point_[j] == 0) {
      point_[j] = variables_[j]->upper > 0 ? std::min(0.1 * nudges[j], variables_[j]->upper)
                                           : std::max(-0.1 * nudges[j], variables_[j]->lower);
    }
  }
  const double* controls = point_.data() + model_.states();
  return {extremal.mesh[node], point_.data(), controls, controls + model_.controls()};
}

double Scaler::Sensitivity::reach(int state, const Vector& scales) const {
  double drive = rates[state];
  for (int j = 0; j < slopes.columns(); ++j) {
    drive = std::max(drive, j == state ? 0 : slopes[state][j] * scales[j]);
  }
  // A state that decays or oscillates quickly does not integrate its drive over the whole horizon.
  double speed = 1;
  for (int j = 0; j < slopes.rows(); ++j) {
    speed = std::max(speed, std::sqrt(slopes[state][j] * slopes[j][state]));
  }
  return drive / speed;
}

double Scaler::Sensitivity::need(int column, const Vector& scales) const {
  double least = infinity;
  for (int i = 0; i < slopes.rows(); ++i) {
    if (i != column && scales[i] > 0 && slopes[i][column] > 0) {
      least = std::min(least, std::max(scales[i], rates[i]) / slopes[i][column]);
    }
  }
  return least;
}

Scaler::Sensitivity Scaler::sensitivity(const Extremal& guess, const Vector& scales) {
  const int n = model_.states();
  Sensitivity result{Vector(n), Matrix(n, model_.stage_columns())};
  for (int k = 0; k < guess_samples; ++k) {
    model_.stage_jacobian(sample(guess, sampled_node(guess, k), scales), values_.data(),
                          jacobian_.data());
    for (int i = 0; i < n; ++i) {
      result.rates[i] += finite_magnitude(values_[i]) / guess_samples;
      for (int j = 0; j < jacobian_.columns(); ++j) {
        result.slopes[i][j] += finite_magnitude(jacobian_[i][j]) / guess_samples;
      }
    }
  }
  return result;
}

Vector Scaler::stated_scales(const Extremal& guess) const {
  Vector scales;
  for (int j = 0; j < model_.stage_columns(); ++j) {
    const Variable& variable = *variables_[j];
    double size = extent_of(problem_, guess, j).size();
    const double bound = bound_size(variable);
    const bool is_control = j >= model_.states() && j < model_.states() + model_.controls();
    if (j >= model_.states() && bound < largest_bound && (is_control || size == 0)) {
      size = size > 0 ? std::min(bound, 10 * size) : bound;
    }
    scales.push_back(variable.scale == 1 ? size : std::max(size, variable.scale));
  }
  return scales;
}

void Scaler::fill_unknown(const Extremal& guess, Vector& scales) {
  const int columns = model_.stage_columns();
  while (std::count(scales.begin(), scales.end(), 0.0) > 0) {
    const Sensitivity found = sensitivity(guess, scales);
    bool progress = false;
    const auto settle = [&](int j, double estimate) {
      if (scales[j] == 0 && estimate > 0 && estimate < infinity) {
        const double bound = bound_size(*variables_[j]);
        scales[j] = bound > 0 ? std::min(estimate, bound) : estimate;
        progress = true;
      }
    };
    for (int i = 0; i < model_.states(); ++i) {
      settle(i, std::min(found.reach(i, scales), found.need(i, scales)));
    }
    for (int j = 0; j < columns && !progress; ++j) {
      settle(j, found.need(j, scales));
    }
    for (int j = columns - 1; j >= 0 && !progress; --j) {
      settle(j, 1);
    }
  }
}

Scales Scaler::from_guess(const Extremal& guess) {
  Vector sizes = stated_scales(guess);
  fill_unknown(guess, sizes);
  const Sensitivity found = sensitivity(guess, sizes);
  Vector scales = sizes;
  for (int i = 0; i < model_.states(); ++i) {
    const State& state = problem_.states[i];
    const double reach = std::min(found.reach(i, sizes), state.upper - state.lower);
    const double movement = std::max(extent_of(problem_, guess, i).range(), reach);
    // A start that is tiny only to avoid a singularity says nothing of the size.
    scales[i] = std::max(std::clamp(movement, least_movement * sizes[i], sizes[i]),
                         state.guess ? 0 : 0.01 * reach);
  }
  return with_rows(guess, scales);
}

Scales Scaler::from_solution(const Extremal& solution, const Scales& earlier) {
  Vector scales;
  for (int j = 0; j < model_.stage_columns(); ++j) {
    const Extent extent = extent_of(problem_, solution, j);
    const double own =
        j < model_.states()
            ? std::clamp(extent.range(), least_movement * extent.size(), extent.size())
            : extent.size();
    scales.push_back(std::max(own, 1e-3 * earlier.variables[j]));
  }
  return with_rows(solution, scales);
}

Scales Scaler::widened(const Extremal& iterate, const Scales& earlier) {
  Vector scales = from_guess(iterate).variables;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    scales[j] = std::max(scales[j], earlier.variables[j]);
  }
  return with_rows(iterate, scales);
}

Scales Scaler::plain(const Extremal& guess, const Scales& earlier) {
  Vector scales = earlier.variables;
  for (std::size_t j = 0; j < scales.size(); ++j) {
    const Variable& variable = *variables_[j];
    scales[j] = std::max(scales[j], std::min(variable.scale, variable.upper - variable.lower));
  }
  return with_rows(guess, scales);
}

Scales Scaler::with_rows(const Extremal& extremal, const Vector& variables) {
  const int n = model_.states();
  Scales scales{variables, Vector(model_.path_constraints()), Vector(model_.terminal_constraints()),
                0};
  Vector weights(values_.size());
  weights[n] = 1;
  for (int k = 0; k < guess_samples; ++k) {
    const Point point = sample(extremal, sampled_node(extremal, k), variables);
    model_.stage_jacobian(point, values_.data(), jacobian_.data());
    model_.stage_hessian(point, weights.data(), hessian_.data());
    scales.cost +=
        (change_of(jacobian_[n], variables) + second_order_change(hessian_.data(), variables)) /
        guess_samples;
    for (int i = 0; i < model_.path_constraints(); ++i) {
      scales.path[i] = std::max({scales.path[i], change_of(jacobian_[n + 1 + i], variables),
                                 0.1 * finite_magnitude(values_[n + 1 + i])});
    }
  }

  Vector at_end = variables;
  at_end.erase(at_end.begin() + n, at_end.begin() + n + model_.controls());
  weights.assign(weights.size(), 0);
  weights[0] = 1;
  const Point end = sample(extremal, extremal.steps(), variables);
  model_.terminal_jacobian(end, values_.data(), jacobian_.data());
  model_.terminal_hessian(end, weights.data(), hessian_.data());
  scales.cost += change_of(jacobian_.data(), at_end) + second_order_change(hessian_.data(), at_end);
  for (int i = 0; i < model_.terminal_constraints(); ++i) {
    scales.terminal[i] = std::max(change_of(jacobian_.data() + (1 + i) * at_end.size(), at_end),
                                  0.1 * finite_magnitude(values_[1 + i]));
  }
  replace_zeros(scales.path);
  replace_zeros(scales.terminal);
  scales.cost = scales.cost > 0 && scales.cost < infinity ? scales.cost : 1;
  return scales;
}

double cost_unit(const Problem& problem, const Scales& scales, double cost) {
  const bool vanishes = std::abs(cost) < 1e-6 * scales.cost;
  return std::max(std::abs(cost),
                  std::min(problem.cost_scale, (vanishes ? 1e-2 : 1e-4) * scales.cost));
}

} // namespace ocbench::transcription
