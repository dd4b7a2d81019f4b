#include "papers/burachik/extensions/metric.hpp"

#include <bit>
#include <cmath>

#include "numerics/reductions.hpp"

namespace ocbench::burachik {
namespace {

/// Fewer iterations than this say too little about the multipliers to adapt the metric to them.
constexpr unsigned first_adaptation = 8;

/// Without a weight of their own, these would leave the projection undetermined.
bool needs_weight(const DiscreteProblem& problem, int variable) {
  const bool chosen = variable >= problem.model.states || !problem.model.initial[variable];
  return chosen && !(problem.least_curvature(variable) > 0);
}

/// The root mean square of the distance from `centre`.
double spread(const double* values, int count, double centre) {
  const auto square = [=](long k) { return (values[k] - centre) * (values[k] - centre); };
  return std::sqrt(sum_over(count, square) / count);
}

} // namespace

Metric::Metric(const DiscreteProblem& problem, double gamma) : Weights(problem.model, gamma) {
  plus_curvature = gamma == 0;
  const LinearQuadratic& model = problem.model;
  const double cost_rate = problem.typical_cost() / model.duration();
  for (int i = 0; i < model.variables(); ++i) {
    const double curvature =
        sum_over(problem.nodes, [&](long k) { return problem.curvature(i, k); }) / problem.nodes;
    mean_curvature_.push_back(curvature);
    nominal_.push_back(cost_rate / std::pow(model.typical_sizes[i], 2));
    if (automatic() && (model.box[i].bounded() || needs_weight(problem, i))) {
      constant[i] = curvature > 0 ? 0.5 * curvature : 0.1 * nominal_[i];
    }
  }
  std::erase_if(split, [&](int i) { return !(constant[i] > 0); });
  proposed_ = constant;
}

bool Metric::adapt(const DiscreteProblem& problem, const Estimate& estimate) {
  if (!automatic()) {
    return false;
  }
  bool far = false;
  for (const int i : split) {
    const double* y = estimate.values[i];
    const double mean = sum_over(problem.nodes, [y](long k) { return y[k]; }) / problem.nodes;
    const double size = std::max(spread(y, problem.nodes, mean),
                                 0.1 * std::abs(mean) + 1e-6 * problem.model.typical_sizes[i]);
    const double balanced = spread(estimate.multipliers[i], problem.nodes, 0) / size;
    const double weight = mean_curvature_[i] + constant[i];
    const double least = mean_curvature_[i] > 0 ? 0.1 * mean_curvature_[i] : 1e-6 * nominal_[i];
    proposed_[i] = clip(clip(balanced, constant[i] / 30, weight * 30), least, 1e6 * nominal_[i]);
    far = far || std::abs(std::log((mean_curvature_[i] + proposed_[i]) / weight)) > std::log(2.5);
  }
  if (far) {
    constant = proposed_;
  }
  return far;
}

void AdaptingUpdate::apply(Splitting& splitting) {
  if (++iterations_ >= first_adaptation && std::has_single_bit(iterations_)) {
    splitting.write_estimate(estimate_);
    if (metric_.adapt(problem_, estimate_)) {
      splitting.factorise(); // A failure shows in the next iteration's cost.
      splitting.start_from(estimate_);
      return inner_.reset();
    }
  }
  inner_.apply(splitting);
}

} // namespace ocbench::burachik
