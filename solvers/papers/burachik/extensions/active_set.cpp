#include "papers/burachik/extensions/active_set.hpp"

#include <cmath>

#include "numerics/dense.hpp"
#include "numerics/reductions.hpp"

namespace ocbench::burachik {
namespace {

/// Beyond these, the recursion would lose more digits than the answer can spare.
constexpr double greatest_penalty_factor = 1e8;
constexpr double least_proximal_share = 1e-6;

} // namespace

ActiveSetFinish::ActiveSetFinish(const DiscreteProblem& problem, const Metric& metric,
                                 Projector& projector, Projection& projection,
                                 const Estimate& estimate)
    : problem_(problem), split_(metric.split), projector_(projector), projection_(projection),
      rows_(static_cast<int>(split_.size())), point_(projection.path),
      centre_(rows_, problem.nodes), shifts_(centre_), box_point_(centre_) {
  breakpoints_.reserve(centre_.size());
  for (int row = 0; row < rows_; ++row) {
    const int i = split_[row];
    const double weight = metric.at(problem, i, problem.steps / 2);
    penalty_units_.push_back(
        clip(weight, 1e-3 * metric.nominal_weight(i), 1e2 * metric.nominal_weight(i)));
    const bool curved = problem.least_curvature(i) > 0;
    const bool determined = i < problem.model.states && problem.model.initial[i];
    proximal_units_.push_back(curved || determined ? 0
                                                   : std::min(weight, metric.nominal_weight(i)));
    for (int k = 0; k < problem.nodes; ++k) {
      centre_[row][k] = box_point_[row][k] = estimate.values[i][k];
      shifts_[row][k] = estimate.multipliers[i][k] / penalty(row);
    }
  }
}

double ActiveSetFinish::proximal_weight(int row) const {
  return proximal_units_[row] * std::max(1 / penalty_factor_, least_proximal_share);
}

double ActiveSetFinish::excess(int row, int node, double value) const {
  const Variable& variable = problem_.model.box[split_[row]];
  const double moved = value + shifts_[row][node];
  return moved - clip(moved, variable.lower, variable.upper);
}

bool ActiveSetFinish::solve_on_active_set() {
  for (int row = 0; row < rows_; ++row) {
    const int i = split_[row];
    const double proximal = proximal_weight(row);
    for (int k = 0; k < problem_.nodes; ++k) {
      const double beyond = excess(row, k, point_[i][k]);
      const double pin = beyond != 0 ? penalty(row) : 0;
      projection_.weights[i][k] = problem_.span(k) * (problem_.curvature(i, k) + proximal + pin);
      projection_.pull[i][k] =
          problem_.span(k) *
          (proximal * centre_[row][k] - problem_.slope(i, k) + pin * (point_[i][k] - beyond));
    }
  }
  if (!projector_.factorise(projection_.weights)) {
    return false;
  }
  projector_.project(projection_.pull, projection_.path);
  compare_active_sets();
  return true;
}

void ActiveSetFinish::compare_active_sets() {
  breakpoints_.clear();
  double mismatch = 0; // between the assumed and the true forces of the bounds
  double update = 0;   // that the multipliers and the centre would get
  for (int row = 0; row < rows_; ++row) {
    const int i = split_[row];
    const Variable& variable = problem_.model.box[i];
    const double proximal_share = proximal_weight(row) / penalty(row);
    for (int k = 0; k < problem_.nodes; ++k) {
      const double start = point_[i][k];
      const double end = projection_.path[i][k];
      const double before = excess(row, k, start);
      const double after = excess(row, k, end);
      box_point_[row][k] = clip(end + shifts_[row][k], variable.lower, variable.upper);
      update += penalty(row) * (std::pow(end - box_point_[row][k], 2) +
                                proximal_share * std::pow(end - centre_[row][k], 2));
      if ((before > 0) != (after > 0) || (before < 0) != (after < 0)) {
        const double rate = before != 0 ? end - start : 0;
        breakpoints_.push_back({row, k, start, end - start, before, rate});
        mismatch += penalty(row) * std::pow(after - before - rate, 2);
      }
    }
  }
  settled_ = mismatch <= 1e-4 * update;
}

// Along the step the augmented Lagrangian is the quadratic that the projection minimised, corrected
// where bounds are crossed. Its slope rises, so bisection finds the minimum.
double ActiveSetFinish::step_length() {
  const LinearQuadratic& model = problem_.model;
  const auto move = [&](int i, int k) { return projection_.path[i][k] - point_[i][k]; };
  double curvature = 0;
  for (int i = 0; i < model.variables(); ++i) {
    curvature += sum_over(problem_.nodes, [&](long k) {
      return projection_.weights[i][k] * move(i, k) * move(i, k);
    });
    for (int j = 0; i < model.states && j < model.states; ++j) {
      curvature +=
          move(i, problem_.steps) * model.terminal_curvature[i][j] * move(j, problem_.steps);
    }
  }
  const auto slope = [&](double length) {
    double sum = (length - 1) * curvature;
    for (const Breakpoint& c : breakpoints_) {
      const double error =
          excess(c.row, c.node, c.start + length * c.move) - c.assumed - length * c.assumed_rate;
      sum += problem_.span(c.node) * penalty(c.row) * c.move * error;
    }
    return sum;
  };
  if (slope(1) <= 0) {
    return 1;
  }
  double low = 0;
  double high = 1;
  for (int halving = 0; halving < 60 && high - low > 1e-6 * high; ++halving) {
    const double middle = (low + high) / 2;
    (slope(middle) > 0 ? high : low) = middle;
  }
  return high; // just beyond the minimum, so that a bound met there joins the active set
}

void ActiveSetFinish::advance() {
  if (settled_) {
    point_ = projection_.path;
    update_multipliers();
    return;
  }
  const double length = step_length();
  for (std::size_t j = 0; j < point_.size(); ++j) {
    point_.data()[j] += length * (projection_.path.data()[j] - point_.data()[j]);
  }
}

void ActiveSetFinish::update_multipliers() {
  const double growth = std::min(10.0, greatest_penalty_factor / penalty_factor_);
  for (int row = 0; row < rows_; ++row) {
    for (int k = 0; k < problem_.nodes; ++k) {
      centre_[row][k] = point_[split_[row]][k];
      shifts_[row][k] = excess(row, k, centre_[row][k]) / growth;
    }
  }
  penalty_factor_ *= growth;
}

void ActiveSetFinish::write_estimate(Estimate& estimate) const {
  estimate.values = projection_.path;
  estimate.multipliers.fill(0);
  for (int row = 0; row < rows_; ++row) {
    const int i = split_[row];
    for (int k = 0; k < problem_.nodes; ++k) {
      estimate.values[i][k] = box_point_[row][k];
      estimate.multipliers[i][k] = penalty(row) * excess(row, k, projection_.path[i][k]);
    }
  }
}

} // namespace ocbench::burachik
