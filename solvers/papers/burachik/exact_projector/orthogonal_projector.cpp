#include "papers/burachik/exact_projector/orthogonal_projector.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"
#include "papers/burachik/exact_projector/sweeps.hpp"

namespace ocbench::burachik {
namespace {

/// Writes a stage of the recursion from the transitions into and out of its node.
void write_stage(int n, int m, const Matrix& into, const Matrix& out_of, double* stage) {
  const StageLayout at(n, m);
  for (int i = 0; i < n; ++i) {
    for (int j = 0; j < n; ++j) {
      stage[at.f + i * n + j] = stage[at.f_transposed + j * n + i] = out_of[i][j];
    }
    for (int j = 0; j < m; ++j) {
      double action = out_of[i][n + j];
      for (int l = 0; l < n; ++l) {
        action += out_of[i][l] * into[l][n + m + j];
      }
      stage[at.g + i * m + j] = stage[at.g_transposed + j * n + i] = action;
      stage[at.d + i * m + j] = stage[at.d_transposed + j * n + i] = into[i][n + m + j];
    }
    stage[at.offset + i] = out_of[i][n + 2 * m];
  }
}

Recursion make_recursion(const DiscreteProblem& problem, Integration integration,
                         const Sweeps& sweeps) {
  const int p = sweeps.constraints;
  const int n = problem.model.states;
  const int m = problem.model.controls;
  const StageLayout at(n, m);
  Recursion recursion{n, m, p, problem.nodes};
  const int kinds = problem.model.dynamics_vary ? problem.nodes : std::min(3, problem.nodes);
  recursion.stages = Matrix(kinds, at.size);
  Matrix into = identity_transition(problem.model);
  bool affine = false;
  for (int k = 0; k < kinds; ++k) {
    Matrix out_of = k == kinds - 1                          ? identity_transition(problem.model)
                    : k == 0 || problem.model.dynamics_vary ? transition(problem, k, integration)
                                                            : into;
    write_stage(n, m, into, out_of, recursion.stages[k]);
    affine = affine || max_norm(recursion.stages[k] + at.offset, n) != 0;
    into = std::move(out_of);
  }
  recursion.gains = Matrix(problem.nodes, sweeps.gain_size);
  recursion.offsets = Matrix(affine ? problem.nodes : 0, n);
  recursion.feedforward = Matrix(problem.nodes, m);
  recursion.curvature = Matrix(n, n);
  recursion.sensitivity = Matrix(p, n);
  recursion.gramian = Matrix(p, p);
  recursion.drift = recursion.forced_response = Vector(p);
  recursion.descent = Vector(n);
  recursion.scratch = Vector(4 * (n + m + p) * (n + m + p));
  return recursion;
}

std::vector<int> free_initial_states(const LinearQuadratic& model) {
  std::vector<int> free;
  for (int i = 0; i < model.states; ++i) {
    if (!model.initial[i]) {
      free.push_back(i);
    }
  }
  return free;
}

/// The sweeps leave a small system, the border, in the free initial states and the multipliers of
/// the terminal constraints. Those constraints are also penalised. That changes no answer, but it
/// makes the feedback stabilise states that have no weight.
class OrthogonalProjector final : public Projector {
public:
  OrthogonalProjector(const DiscreteProblem& problem, Integration integration)
      : problem_(problem), model_(problem.model), n_(model_.states), p_(model_.end_rows.rows()),
        sweeps_(sweeps_for(n_, model_.controls, p_)),
        recursion_(make_recursion(problem, integration, sweeps_)),
        free_(free_initial_states(model_)), f_(static_cast<int>(free_.size())),
        border_(f_ + p_, f_ + p_), border_factor_(std::max(1, f_ + p_)), border_scales_(f_ + p_),
        right_(f_ + p_), start_(n_), padded_multipliers_(sweeps_.constraints), multipliers_(p_) {
    const double typical_cost = problem.typical_cost();
    for (int j = 0; j < p_; ++j) {
      double size = std::abs(model_.end_values[j]);
      for (int i = 0; i < n_; ++i) {
        size += std::abs(model_.end_rows[j][i]) * model_.typical_sizes[i];
      }
      penalties_.push_back(size > 0 ? typical_cost / (size * size) : 1);
    }
  }

  bool factorise(const Path& weights) override {
    Recursion& r = recursion_;
    std::copy(model_.terminal_curvature.begin(), model_.terminal_curvature.end(),
              r.curvature.begin());
    r.sensitivity.fill(0);
    r.gramian.fill(0);
    std::fill(r.drift.begin(), r.drift.end(), 0.0);
    for (int j = 0; j < p_; ++j) {
      const double* row = model_.end_rows[j];
      std::copy_n(row, n_, r.sensitivity[j]);
      for (int i = 0; i < n_; ++i) {
        add_scaled(r.curvature[i], penalties_[j] * row[i], row, n_);
      }
    }
    sweeps_.factorise(r, weights);
    factorise_border();
    return std::isfinite(max_norm(r.curvature) + max_norm(border_) + max_norm(r.drift));
  }

  void project(const Path& pull, Path& result) override {
    Recursion& r = recursion_;
    for (int i = 0; i < n_; ++i) {
      r.descent[i] = -model_.terminal_slope[i];
      start_[i] = model_.initial[i].value_or(0);
    }
    for (int j = 0; j < p_; ++j) {
      add_scaled(r.descent.data(), penalties_[j] * model_.end_values[j], model_.end_rows[j], n_);
      multipliers_[j] = 0;
    }
    sweeps_.backward(r, pull, nullptr);
    for (int i = 0; i < f_; ++i) {
      right_[i] = r.descent[free_[i]] - dot(r.curvature[free_[i]], start_.data(), n_);
    }
    for (int j = 0; j < p_; ++j) {
      right_[f_ + j] = model_.end_values[j] - r.drift[j] - r.forced_response[j] -
                       dot(r.sensitivity[j], start_.data(), n_);
    }
    solve_border_and_sweep(result);
    // An ill-conditioned border leaves a miss, which iterative refinement removes.
    for (int pass = 0; pass < 2 && problem_.terminal_miss(result) > 1e-11; ++pass) {
      std::fill_n(right_.begin(), f_, 0.0);
      const double* end = problem_.final_states(result);
      for (int j = 0; j < p_; ++j) {
        right_[f_ + j] = model_.end_values[j] - dot(model_.end_rows[j], end, n_);
      }
      solve_border_and_sweep(result);
    }
  }

  /// The adjoint equation (Eq. 28) is integrated under the feedback, where it is stable. That is
  /// the backward sweep, applied to what remains of the pull at the result.
  Matrix costates(const Path& weights, const Path& pull, const Path& result) override {
    Path remainder = pull;
    for (std::size_t i = 0; i < remainder.size(); ++i) {
      remainder.data()[i] -= weights.data()[i] * result.data()[i];
    }
    Vector& descent = recursion_.descent;
    const double* end = problem_.final_states(result);
    for (int i = 0; i < n_; ++i) {
      descent[i] = -model_.terminal_slope[i] - dot(model_.terminal_curvature[i], end, n_);
    }
    for (int j = 0; j < p_; ++j) {
      add_scaled(descent.data(), -multipliers_[j], model_.end_rows[j], n_);
    }
    Matrix costates(problem_.nodes, n_);
    Matrix offsets;
    std::swap(offsets, recursion_.offsets); // the adjoint equation has no affine term
    sweeps_.backward(recursion_, remainder, &costates);
    std::swap(offsets, recursion_.offsets);
    // The sweep's value holds all of its node's cost, and the costate only the part after the node.
    for (int k = 0; k < problem_.nodes; ++k) {
      const double before = k == 0 ? 0 : k == problem_.steps ? 1 : 0.5;
      for (int i = 0; i < n_; ++i) {
        costates[k][i] = before * remainder[i][k] - costates[k][i];
      }
    }
    return costates;
  }

  const Vector& terminal_multipliers() const override { return multipliers_; }

private:
  void factorise_border() {
    const Recursion& r = recursion_;
    for (int i = 0; i < f_; ++i) {
      for (int j = 0; j < f_; ++j) {
        border_[i][j] = r.curvature[free_[i]][free_[j]];
      }
      border_scales_[i] = border_[i][i] > 0 ? 1 / std::sqrt(border_[i][i]) : 1;
    }
    for (int j = 0; j < p_; ++j) {
      double* row = border_[f_ + j];
      for (int l = 0; l < p_; ++l) {
        row[f_ + l] = -r.gramian[j][l];
      }
      // Scaling must not blow up the round-off of a constraint that no control can move.
      row[f_ + j] -= 1e-20 / penalties_[j];
      double size = std::abs(row[f_ + j]);
      for (int i = 0; i < f_; ++i) {
        row[i] = border_[i][f_ + j] = r.sensitivity[j][free_[i]];
        size += std::pow(row[i] * border_scales_[i], 2);
      }
      border_scales_[f_ + j] = 1 / std::sqrt(size);
    }
    for (int i = 0; i < f_ + p_; ++i) {
      for (int j = 0; j < f_ + p_; ++j) {
        border_[i][j] *= border_scales_[i] * border_scales_[j];
      }
    }
    if (f_ + p_ > 0) {
      border_factor_.factorise(border_.data()); // singular if constraints repeat one another
    }
  }

  /// Corrects the free initial states and the multipliers by the border's solution for `right_`.
  void solve_border_and_sweep(Path& result) {
    for (int i = 0; i < f_ + p_; ++i) {
      right_[i] *= border_scales_[i];
    }
    if (f_ + p_ > 0) {
      border_factor_.solve(right_.data());
    }
    for (int i = 0; i < f_; ++i) {
      start_[free_[i]] += right_[i] * border_scales_[i];
    }
    for (int j = 0; j < p_; ++j) {
      multipliers_[j] += right_[f_ + j] * border_scales_[f_ + j];
      padded_multipliers_[j] = multipliers_[j];
    }
    sweeps_.forward(recursion_, start_.data(), padded_multipliers_.data(), result);
  }

  const DiscreteProblem& problem_;
  const LinearQuadratic& model_;
  int n_; ///< states
  int p_; ///< terminal constraints
  Sweeps sweeps_;
  Recursion recursion_;
  std::vector<int> free_;
  int f_; ///< free initial states
  Vector penalties_;
  Matrix border_;
  LuFactor border_factor_;
  Vector border_scales_;
  Vector right_;
  Vector start_;
  Vector padded_multipliers_;
  Vector multipliers_;
};

} // namespace

std::unique_ptr<Projector> orthogonal_projector(const DiscreteProblem& problem,
                                                Integration integration) {
  return std::make_unique<OrthogonalProjector>(problem, integration);
}

} // namespace ocbench::burachik
