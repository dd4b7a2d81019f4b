#include "papers/restoration/published/particular_solutions.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::restoration {

ParticularSolutions::ParticularSolutions(Shooting& shooting, const Norms& norms,
                                         ChangeOfBasis change_basis)
    : norms_(norms), layout_(shooting.layout()), sweeps_(shooting.make_sweeps()),
      change_basis_(change_basis), basis_(layout_),
      responses_(layout_.constraints, layout_.constraints),
      factor_(std::max(1, layout_.constraints)), constants_(layout_.constraints) {}

bool ParticularSolutions::solve(const Nominal& nominal) {
  sweeps_->linearise(nominal);
  sweeps_->backward(0, norms_, basis_.of_cost);
  for (int i = 0; i < layout_.constraints; ++i) {
    sweeps_->backward(1 + i, norms_, basis_.of_constraints[i]);
  }
  if (change_basis_ != nullptr) {
    change_basis_(basis_, norms_);
  }
  for (Variation& solution : basis_.of_constraints) {
    sweep_forward(solution.change);
  }
  sweep_forward(basis_.of_cost.change);
  factorise_responses();
  meet_terminal_conditions(basis_.of_cost, nullptr);
  optimality_error_ = norms_.squared(basis_.of_cost.change);
  return std::isfinite(optimality_error_ + max_norm(responses_));
}

/// The matrix of Kao's (57) and Miele's (48).
void ParticularSolutions::factorise_responses() {
  for (int row = 0; row < layout_.constraints; ++row) {
    for (int i = 0; i < layout_.constraints; ++i) {
      responses_[row][i] = basis_.row_scales[row] *
                           sweeps_->terminal_response(1 + row, basis_.of_constraints[i].change);
    }
    if (basis_.row_scales[row] == 0) {
      responses_[row][row] = 1;
    }
  }
  if (layout_.constraints > 0) {
    factor_.factorise(responses_.data());
  }
}

/// Adds the combination of Kao's (42)-(44) and Miele's (45)-(48). Miele's solution for mu = 0 is
/// the one passed in, and those added to it are his others less that one, so (47) holds by itself.
void ParticularSolutions::meet_terminal_conditions(Variation& solution, const double* residuals) {
  if (layout_.constraints == 0) {
    return;
  }
  for (int row = 0; row < layout_.constraints; ++row) {
    const double residual = residuals != nullptr ? residuals[row] : 0;
    constants_[row] =
        -basis_.row_scales[row] * (residual + sweeps_->terminal_response(1 + row, solution.change));
  }
  factor_.solve(constants_.data());
  for (int i = 0; i < layout_.constraints; ++i) {
    solution.add(constants_[i], basis_.of_constraints[i]);
  }
}

void ParticularSolutions::restore(const Vector& residuals, Variation& restoration) {
  std::fill(restoration.change.begin(), restoration.change.end(), 0.0);
  std::fill(restoration.multipliers.begin(), restoration.multipliers.end(), 0.0);
  const double* terminal = residuals.data() + layout_.terminal_at();
  if (std::any_of(residuals.data(), terminal, [](double defect) { return defect != 0; })) {
    sweeps_->forward(restoration.change, residuals.data());
  }
  meet_terminal_conditions(restoration, terminal);
}

} // namespace ocbench::restoration
