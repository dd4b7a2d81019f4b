#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"
#include "papers/burachik/published/projector.hpp"

namespace ocbench::burachik {
namespace {

/// Algorithm 2. Euler's method runs forward on the costates too, so this is only near an orthogonal
/// projector, and it inherits the growth of the two-point problem's unstable modes.
class ShootingProjector final : public Projector {
public:
  explicit ShootingProjector(const DiscreteProblem& problem)
      : problem_(problem), model_(problem.model), n_(model_.states),
        dynamics_(model_.dynamics_vary ? problem.nodes : 1, n_ * model_.dynamics_columns()),
        costates_(problem.nodes, n_), jacobian_(n_), point_(model_.dynamics_columns()),
        adjoint_(model_.variables()), next_(n_), miss_(n_), multipliers_(n_) {
    for (int k = 0; k < dynamics_.rows(); ++k) {
      model_.dynamics(&problem.times[k], dynamics_[k]);
    }
  }

  /// Step 2. The Jacobian of the near-miss function is the same at every point, so it is found
  /// once.
  bool factorise(const Path& weights) override {
    weight_ = weights[0][0] / problem_.span(0);
    const Path origin = problem_.make_path();
    Path path = origin;
    Vector initial_costate(n_);
    shoot(origin, initial_costate, path);
    const Vector base = miss_;
    Matrix jacobian(n_, n_);
    for (int i = 0; i < n_; ++i) {
      initial_costate[i] = 1;
      shoot(origin, initial_costate, path);
      initial_costate[i] = 0;
      for (int j = 0; j < n_; ++j) {
        jacobian[j][i] = miss_[j] - base[j];
      }
    }
    jacobian_.factorise(jacobian.data());
    return std::isfinite(max_norm(jacobian));
  }

  void project(const Path& pull, Path& result) override {
    std::fill(miss_.begin(), miss_.end(), 0.0);
    shoot(pull, miss_, result); // Step 1
    for (double& value : miss_) {
      value = -value;
    }
    jacobian_.solve(miss_.data()); // Step 3
    shoot(pull, miss_, result);    // Step 4
    for (int j = 0; j < n_; ++j) {
      multipliers_[j] = weight_ * dot(model_.end_rows[j], costates_[problem_.steps], n_);
    }
  }

  Matrix costates(const Path& /*weights*/, const Path& /*pull*/, const Path& /*result*/) override {
    Matrix scaled = costates_;
    for (double& value : scaled) {
      value *= weight_;
    }
    return scaled;
  }

  const Vector& terminal_multipliers() const override { return multipliers_; }

private:
  /// Integrates Eq. 30 from one of the initial conditions of Eq. 31, and leaves the near miss.
  void shoot(const Path& pull, const Vector& initial_costate, Path& path) {
    const int variables = model_.variables();
    const int columns = model_.dynamics_columns();
    const double h = problem_.step;
    std::copy_n(initial_costate.begin(), n_, costates_[0]);
    for (int i = 0; i < n_; ++i) {
      next_[i] = model_.initial[i].value_or(0);
    }
    point_.back() = 1;
    for (int k = 0; k < problem_.nodes; ++k) {
      const double* dynamics = dynamics_[model_.dynamics_vary ? k : 0];
      const double* costate = costates_[k];
      const double unweight = 1 / (weight_ * problem_.span(k));
      for (int j = 0; j < variables; ++j) {
        double sum = 0; // [A B]' costate
        for (int i = 0; i < n_; ++i) {
          sum += dynamics[i * columns + j] * costate[i];
        }
        adjoint_[j] = pull[j][k] * unweight - sum;
        path[j][k] = point_[j] = j < n_ ? next_[j] : adjoint_[j]; // Eqs. 25 and 26
      }
      for (int i = 0; i < n_ && k < problem_.steps; ++i) {
        next_[i] += h * dot(dynamics + i * columns, point_.data(), columns);
        costates_[k + 1][i] = costate[i] + h * (adjoint_[i] - point_[i]); // Eq. 28
      }
    }
    for (int j = 0; j < n_; ++j) {
      miss_[j] = dot(model_.end_rows[j], next_.data(), n_) - model_.end_values[j];
    }
  }

  const DiscreteProblem& problem_;
  const LinearQuadratic& model_;
  int n_;
  Matrix dynamics_; ///< [A B c] at each node
  Matrix costates_; ///< lambda^DR
  LuFactor jacobian_;
  double weight_ = 1; ///< 1 / beta
  Vector point_;      ///< x, u and 1
  Vector adjoint_;
  Vector next_;
  Vector miss_; ///< phi
  Vector multipliers_;
};

} // namespace

std::unique_ptr<Projector> shooting_projector(const DiscreteProblem& problem) {
  return std::make_unique<ShootingProjector>(problem);
}

bool can_shoot(const LinearQuadratic& model) {
  return model.end_rows == identity(model.states) &&
         std::all_of(model.initial.begin(), model.initial.end(),
                     [](const std::optional<double>& value) { return value.has_value(); }) &&
         max_norm(model.terminal_curvature) + max_norm(model.terminal_slope) == 0;
}

} // namespace ocbench::burachik
