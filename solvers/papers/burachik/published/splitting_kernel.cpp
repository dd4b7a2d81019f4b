#include <cmath>
#include <numeric>

#include "numerics/reductions.hpp"
#include "papers/burachik/published/splitting.hpp"

namespace ocbench::burachik {

Weights::Weights(const LinearQuadratic& model, double gamma)
    : constant(model.variables(), gamma / (1 - gamma)), split(model.variables()) {
  std::iota(split.begin(), split.end(), 0);
}

Splitting::Splitting(const DiscreteProblem& problem, const Weights& weights, Projector& projector,
                     Projection& projection, double relaxation)
    : problem_(problem), weights_(weights), projector_(projector), projection_(projection),
      relaxation_(relaxation), rows_(static_cast<int>(weights.split.size())),
      point_(rows_, problem.nodes), box_point_(point_), root_weight_(point_), shrink_(point_),
      shift_(point_) {
  // A variable that is not split keeps its own cost as its weight and its pull.
  for (int i = 0; i < problem.model.variables(); ++i) {
    for (int k = 0; k < problem.nodes; ++k) {
      projection.weights[i][k] = problem.span(k) * problem.curvature(i, k);
      projection.pull[i][k] = -problem.span(k) * problem.slope(i, k);
    }
  }
}

bool Splitting::factorise() {
  for (int row = 0; row < rows_; ++row) {
    const int i = weights_.split[row];
    for (int k = 0; k < problem_.nodes; ++k) {
      const double weight = weights_.at(problem_, i, k);
      const double root = std::sqrt(problem_.span(k) * weight);
      const double share = 1 / (root * (weight + problem_.curvature(i, k)));
      projection_.weights[i][k] = problem_.span(k) * weight;
      root_weight_[row][k] = root;
      shrink_[row][k] = weight * share;
      shift_[row][k] = problem_.slope(i, k) * root * share;
    }
  }
  return projector_.factorise(projection_.weights);
}

void Splitting::start_from(const Estimate& estimate) {
  for (int row = 0; row < rows_; ++row) {
    const int i = weights_.split[row];
    for (int k = 0; k < problem_.nodes; ++k) {
      const double y = estimate.values[i][k];
      const double gradient =
          problem_.curvature(i, k) * y + problem_.slope(i, k) + estimate.multipliers[i][k];
      point_[row][k] = root_weight_[row][k] * (y + gradient / weights_.at(problem_, i, k));
    }
  }
}

void Splitting::find_increment(double* increment) {
  prox_and_reflect();
  projector_.project(projection_.pull, projection_.path); // Step 3
  measure_step(increment);
}

/// Step 2, by Eqs. 20 and 24, and the reflection that Step 3 projects.
OCBENCH_ALSO_AVX2 void Splitting::prox_and_reflect() {
  for (int row = 0; row < rows_; ++row) {
    const int i = weights_.split[row];
    const double lower = problem_.model.box[i].lower;
    const double upper = problem_.model.box[i].upper;
    const double* point = point_[row];
    const double* shrink = shrink_[row];
    const double* shift = shift_[row];
    const double* root = root_weight_[row];
    double* __restrict box = box_point_[row];
    double* __restrict pull = projection_.pull[i];
    for (int k = 0, nodes = problem_.nodes; k < nodes; ++k) {
      box[k] = clip(shrink[k] * point[k] - shift[k], lower, upper);
      pull[k] = root[k] * (2 * root[k] * box[k] - point[k]);
    }
  }
}

OCBENCH_ALSO_AVX2 void Splitting::measure_step(double* increment) {
  change_ = residual_ = 0;
  for (int row = 0; row < rows_; ++row) {
    const int i = weights_.split[row];
    const double* affine = projection_.path[i];
    const double* box = box_point_[row];
    const double* root = root_weight_[row];
    const double relaxation = relaxation_;
    double* __restrict step = increment + static_cast<long>(row) * problem_.nodes;
    for (int k = 0, nodes = problem_.nodes; k < nodes; ++k) {
      step[k] = relaxation * root[k] * (affine[k] - box[k]);
    }
    const double distance =
        max_over(problem_.nodes, [=](long k) { return std::abs(affine[k] - box[k]); });
    change_ = std::max(change_, relaxation * distance);
    residual_ = std::max(residual_, distance / problem_.size_of(projection_.path, i));
  }
}

// What clipping takes off is the bound's multiplier, so Eqs. 33 and 34 need no differentiation.
void Splitting::write_estimate(Estimate& estimate) const {
  estimate.values = projection_.path;
  estimate.multipliers.fill(0);
  for (int row = 0; row < rows_; ++row) {
    const int i = weights_.split[row];
    for (int k = 0; k < problem_.nodes; ++k) {
      const double clipped = shrink_[row][k] * point_[row][k] - shift_[row][k] - box_point_[row][k];
      estimate.values[i][k] = box_point_[row][k];
      estimate.multipliers[i][k] =
          clipped * (weights_.at(problem_, i, k) + problem_.curvature(i, k));
    }
  }
}

} // namespace ocbench::burachik
