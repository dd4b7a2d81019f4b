#include "papers/restoration/particular_solutions.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::restoration {
namespace {

/// A particular solution that keeps less of its length beside the others is their combination.
constexpr double least_independence = 1e-13;

int length(const Vector& values) { return static_cast<int>(values.size()); }

} // namespace

void Variation::add(double factor, const Variation& other) {
  add_scaled(change.data(), factor, other.change.data(), length(change));
  add_scaled(multipliers.data(), factor, other.multipliers.data(), length(multipliers));
}

void Variation::scale(double factor) {
  for (Vector* values : {&change, &multipliers}) {
    for (double& value : *values) {
      value *= factor;
    }
  }
}

double augmented_cost(const Nominal& nominal, const Vector& multipliers, double cost_weight) {
  return cost_weight * nominal.cost +
         dot(multipliers.data(), nominal.residuals.data(), length(multipliers));
}

ParticularSolutions::ParticularSolutions(Shooting& shooting, const Norms& norms, Gradient gradient)
    : shooting_(shooting), norms_(norms), layout_(shooting.layout()), gradient_(gradient),
      step_jacobians_(layout_.steps, (layout_.states + 1) * layout_.step_inputs()),
      terminal_jacobian_(1 + layout_.constraints, layout_.states + layout_.parameters),
      descent_(layout_), homogeneous_(layout_.constraints, descent_),
      row_scales_(layout_.constraints), responses_(layout_.constraints, layout_.constraints),
      factor_(std::max(1, layout_.constraints)), constants_(layout_.constraints),
      step_gradient_(layout_.step_inputs()) {}

bool ParticularSolutions::solve(const Nominal& nominal) {
  for (int step = 0; step < layout_.steps; ++step) {
    shooting_.step_jacobian(nominal, step, step_jacobians_[step]);
  }
  shooting_.terminal_jacobian(nominal, terminal_jacobian_.data());

  sweep_backward(0, descent_);
  for (int i = 0; i < layout_.constraints; ++i) {
    sweep_backward(1 + i, homogeneous_[i]);
  }
  if (gradient_ == Gradient::sampled) {
    sample_control_changes(nominal);
  }
  orthonormalise();
  for (Variation& solution : homogeneous_) {
    sweep_forward(solution.change);
  }
  sweep_forward(descent_.change);
  factorise_responses();
  meet_terminal_conditions(descent_, nullptr);
  optimality_error_ = norms_.squared(descent_.change);
  return std::isfinite(optimality_error_ + max_norm(responses_));
}

/// The costates, B and C of the cost (row 0) or of one terminal constraint with a unit multiplier:
/// Kao's (37)-(40) and (54), Miele's (37)-(42).
void ParticularSolutions::sweep_backward(int terminal_row, Variation& solution) {
  const int states = layout_.states;
  const int controls = layout_.controls;
  const int inputs = layout_.step_inputs();
  double* change = solution.change.data();
  double* parameters = change + layout_.parameters_at();
  double* costate = solution.multipliers.data() + layout_.defect_at(layout_.steps);
  double* gradient = step_gradient_.data();

  std::fill_n(change, layout_.parameters_at(), 0.0);
  std::copy_n(terminal_jacobian_[terminal_row], states, costate);
  std::copy_n(terminal_jacobian_[terminal_row] + states, layout_.parameters, parameters);
  for (int i = 0; i < layout_.constraints; ++i) {
    solution.multipliers[layout_.terminal_at() + i] = 1 + i == terminal_row ? 1 : 0;
  }
  for (int step = layout_.steps - 1; step >= 0; --step) {
    const double* jacobian = step_jacobians_[step];
    for (int j = 0; j < inputs; ++j) {
      double sum = terminal_row == 0 ? jacobian[states * inputs + j] : 0;
      for (int i = 0; i < states; ++i) {
        sum += costate[i] * jacobian[i * inputs + j];
      }
      gradient[j] = sum;
    }
    costate -= states;
    for (int i = 0; i < states; ++i) {
      costate[i] = gradient[i];
    }
    add_scaled(change + layout_.control_at(step), 1, gradient + states, 2 * controls);
    add_scaled(parameters, 1, gradient + states + 2 * controls, layout_.parameters);
  }
  for (int i = 0; i < layout_.free_size(); ++i) {
    change[i] /= -norms_.weights()[i];
  }
}

/// Replaces each B by Kao's (38) and Miele's (32-3), read at the nodes.
void ParticularSolutions::sample_control_changes(const Nominal& nominal) {
  const int states = layout_.states;
  for (int node = 0; node <= layout_.steps; ++node) {
    const Matrix& jacobian = shooting_.node_jacobian(nominal, node);
    for (int row = 0; row <= layout_.constraints; ++row) {
      Variation& solution = row == 0 ? descent_ : homogeneous_[row - 1];
      const double* costate = solution.multipliers.data() + layout_.defect_at(node);
      for (int j = 0; j < layout_.controls; ++j) {
        double slope = row == 0 ? jacobian[states][states + j] : 0;
        for (int i = 0; i < states; ++i) {
          slope += costate[i] * jacobian[i][states + j];
        }
        const int at = layout_.control_at(node) + j;
        solution.change[at] = -slope * norms_.quadrature(node) / norms_.weights()[at];
      }
    }
  }
}

/// Modified Gram-Schmidt against the first homogeneous solutions. Returns the length that is left.
double ParticularSolutions::orthogonalise(Variation& solution, int against) const {
  double before = norms_.squared(solution.change);
  double after = before;
  for (int pass = 0; pass < 2 && against > 0; ++pass) {
    for (int i = 0; i < against; ++i) {
      const Variation& other = homogeneous_[i];
      const double overlap = norms_.inner(solution.change, other.change);
      add_scaled(solution.change.data(), -overlap, other.change.data(), layout_.free_size());
      add_scaled(solution.multipliers.data(), -overlap, other.multipliers.data(),
                 layout_.residual_size());
    }
    before = after;
    after = norms_.squared(solution.change);
    if (after > 1e-8 * before) {
      break; // too little cancelled for round-off to matter
    }
  }
  return std::sqrt(after);
}

void ParticularSolutions::orthonormalise() {
  for (int i = 0; i < layout_.constraints; ++i) {
    const double whole = std::sqrt(norms_.squared(homogeneous_[i].change));
    const double left = orthogonalise(homogeneous_[i], i);
    const bool dependent = left <= least_independence * whole;
    row_scales_[i] = dependent ? 0 : 1 / whole;
    homogeneous_[i].scale(dependent ? 0 : 1 / left);
  }
  orthogonalise(descent_, layout_.constraints);
}

void ParticularSolutions::project(Vector& change) const {
  for (const Variation& solution : homogeneous_) {
    add_scaled(change.data(), -norms_.inner(change, solution.change), solution.change.data(),
               layout_.free_size());
  }
}

/// The first variation of one of a step's last states, or in the row after them of its cost.
inline double ParticularSolutions::step_response(int step, int row, const Vector& change) const {
  const int states = layout_.states;
  const int both_ends = 2 * layout_.controls;
  const double* by = step_jacobians_[step] + row * layout_.step_inputs();
  return dot(by, change.data() + layout_.state_at(step), states) +
         dot(by + states, change.data() + layout_.control_at(step), both_ends) +
         dot(by + states + both_ends, change.data() + layout_.parameters_at(), layout_.parameters);
}

double ParticularSolutions::terminal_response(int terminal_row, const Vector& change) const {
  const double* by = terminal_jacobian_[terminal_row];
  return dot(by, change.data() + layout_.state_at(layout_.steps), layout_.states) +
         dot(by + layout_.states, change.data() + layout_.parameters_at(), layout_.parameters);
}

/// Kao's (34)-(35), Miele's (32-1) and (43).
void ParticularSolutions::sweep_forward(Vector& change, const double* defects) const {
  std::fill_n(change.data() + layout_.state_at(0), layout_.states, 0.0);
  for (int step = 0; step < layout_.steps; ++step) {
    for (int i = 0; i < layout_.states; ++i) {
      const double defect = defects != nullptr ? defects[layout_.defect_at(step + 1) + i] : 0;
      change[layout_.state_at(step + 1) + i] = step_response(step, i, change) + defect;
    }
  }
}

double ParticularSolutions::cost_slope(const Vector& change) const {
  double slope = terminal_response(0, change);
  for (int step = 0; step < layout_.steps; ++step) {
    slope += step_response(step, layout_.states, change);
  }
  return slope;
}

/// The matrix of Kao's (57) and Miele's (48).
void ParticularSolutions::factorise_responses() {
  for (int row = 0; row < layout_.constraints; ++row) {
    for (int i = 0; i < layout_.constraints; ++i) {
      responses_[row][i] = row_scales_[row] * terminal_response(1 + row, homogeneous_[i].change);
    }
    if (row_scales_[row] == 0) {
      responses_[row][row] = 1;
    }
  }
  if (layout_.constraints > 0) {
    factor_.factorise(responses_.data());
  }
}

/// Adds the combination of Kao's (42)-(44) and Miele's (45)-(48). Miele's solution for mu = 0 is
/// the one passed in, and the homogeneous ones are his others less that one, so (47) holds by
/// itself.
void ParticularSolutions::meet_terminal_conditions(Variation& solution, const double* residuals) {
  if (layout_.constraints == 0) {
    return;
  }
  for (int row = 0; row < layout_.constraints; ++row) {
    const double residual = residuals != nullptr ? residuals[row] : 0;
    constants_[row] = -row_scales_[row] * (residual + terminal_response(1 + row, solution.change));
  }
  factor_.solve(constants_.data());
  for (int i = 0; i < layout_.constraints; ++i) {
    solution.add(constants_[i], homogeneous_[i]);
  }
}

void ParticularSolutions::restore(const Vector& residuals, Variation& restoration) {
  std::fill(restoration.change.begin(), restoration.change.end(), 0.0);
  std::fill(restoration.multipliers.begin(), restoration.multipliers.end(), 0.0);
  const double* terminal = residuals.data() + layout_.terminal_at();
  if (std::any_of(residuals.data(), terminal, [](double defect) { return defect != 0; })) {
    sweep_forward(restoration.change, residuals.data());
  }
  meet_terminal_conditions(restoration, terminal);
}

} // namespace ocbench::restoration
