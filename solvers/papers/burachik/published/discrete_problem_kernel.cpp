#include <cmath>

#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "numerics/reductions.hpp"
#include "papers/burachik/published/discrete_problem.hpp"

namespace ocbench::burachik {
namespace {

Matrix sample_running_cost(const LinearQuadratic& model, double first, double step, int count) {
  Vector values(2 * model.variables() + 1);
  Matrix samples(static_cast<int>(values.size()), model.cost_varies ? count : 1);
  for (int k = 0; k < samples.columns(); ++k) {
    const double time = std::min(first + k * step, model.final_time);
    model.running_cost(&time, values.data());
    for (int row = 0; row < samples.rows(); ++row) {
      samples[row][k] = values[row];
    }
  }
  return samples;
}

/// Values halfway between the nodes: on straight lines, or on cubics through four nodes.
void fill_midpoints(const double* y, int steps, bool smooth, double* middle) {
  for (int k = 0; k < steps; ++k) {
    middle[k] = 0.5 * (y[k] + y[k + 1]);
  }
  if (!smooth || steps < 3) {
    return;
  }
  const auto bend = [y](int k) { return (y[k - 1] - 2 * y[k] + y[k + 1]) / 16; };
  middle[0] -= 3 * bend(1) - bend(2);
  for (int k = 1; k + 1 < steps; ++k) {
    middle[k] -= bend(k) + bend(k + 1);
  }
  middle[steps - 1] -= 3 * bend(steps - 1) - bend(steps - 2);
}

} // namespace

DiscreteProblem::DiscreteProblem(const LinearQuadratic& problem, int intervals)
    : model(problem), steps(intervals), nodes(intervals + 1), step(model.duration() / intervals),
      times(uniform_mesh(model.initial_time, model.final_time, intervals)),
      coefficients_(sample_running_cost(model, model.initial_time, step, nodes)),
      final_states_(model.states) {}

double DiscreteProblem::least_curvature(int variable) const {
  const double* row = coefficients_[variable];
  return *std::min_element(row, row + coefficients_.columns());
}

bool DiscreteProblem::cost_is_finite() const { return std::isfinite(max_norm(coefficients_)); }

OCBENCH_ALSO_AVX2 double DiscreteProblem::running_cost(const Path& path, const Matrix& coefficients,
                                                       bool halve_ends) const {
  const int count = path.columns();
  const auto integral = [&](auto term) __attribute__((always_inline)) {
    return step * (sum_over(count, term) - (halve_ends ? (term(0) + term(count - 1)) / 2 : 0));
  };
  const double* constant = coefficients[2 * model.variables()];
  double sum = model.cost_varies ? integral([=](long k) { return constant[k]; })
                                 : *constant * model.duration();
  for (int i = 0; i < model.variables(); ++i) {
    const double* y = path[i];
    const double* q = coefficients[i];
    const double* l = coefficients[model.variables() + i];
    sum += model.cost_varies
               ? integral([=](long k) { return (0.5 * q[k] * y[k] + l[k]) * y[k]; })
               : integral([y, a = 0.5 * *q, b = *l](long k) { return (a * y[k] + b) * y[k]; });
  }
  return sum;
}

double DiscreteProblem::cost(const Path& path) const {
  return running_cost(path, coefficients_, true) + model.terminal_cost(final_states(path));
}

double DiscreteProblem::accurate_cost(const Path& path) const {
  Path middle(model.variables(), steps);
  for (int i = 0; i < model.variables(); ++i) {
    fill_midpoints(path[i], steps, i < model.states, middle[i]);
  }
  const Matrix between = sample_running_cost(model, model.initial_time + step / 2, step, steps);
  return (running_cost(path, coefficients_, true) + 2 * running_cost(middle, between, false)) / 3 +
         model.terminal_cost(final_states(path));
}

double DiscreteProblem::typical_cost() const {
  const int count = coefficients_.columns();
  double sum = 0;
  for (int i = 0; i < model.variables(); ++i) {
    const double size = model.typical_sizes[i];
    const auto term = [&](long k) { return curvature(i, k) * size + std::abs(slope(i, k)); };
    sum += size * model.duration() * sum_over(count, term) / count;
    if (i < model.states) {
      sum += size * (model.terminal_curvature[i][i] * size + std::abs(model.terminal_slope[i]));
    }
  }
  return sum > 0 ? sum : model.cost_scale;
}

OCBENCH_ALSO_AVX2 double DiscreteProblem::size_of(const Path& path, int variable) const {
  const double* y = path[variable];
  return std::max(model.box[variable].scale,
                  max_over(nodes, [y](long k) { return std::abs(y[k]); }));
}

double DiscreteProblem::bound_violation(const Path& path) const {
  double worst = 0;
  for (int i = 0; i < model.variables(); ++i) {
    const Variable& variable = model.box[i];
    if (variable.bounded()) {
      const auto excess = [y = path[i], lower = variable.lower, upper = variable.upper](long k) {
        return std::max(lower - y[k], y[k] - upper);
      };
      worst = std::max(worst, max_over(nodes, excess) / size_of(path, i));
    }
  }
  return worst;
}

double DiscreteProblem::terminal_miss(const Path& path) const {
  const double* end = final_states(path);
  double worst = 0;
  for (int j = 0; j < model.end_rows.rows(); ++j) {
    const double* row = model.end_rows[j];
    double size = std::abs(model.end_values[j]);
    for (int i = 0; i < model.states; ++i) {
      size += std::abs(row[i]) * std::max(model.typical_sizes[i], std::abs(end[i]));
    }
    const double miss = std::abs(dot(row, end, model.states) - model.end_values[j]);
    worst = std::max(worst, miss > 0 ? miss / size : 0);
  }
  return worst;
}

const double* DiscreteProblem::final_states(const Path& path) const {
  for (int i = 0; i < model.states; ++i) {
    final_states_[i] = path[i][steps];
  }
  return final_states_.data();
}

} // namespace ocbench::burachik
