#pragma once

#include <ocbench/matrix.hpp>

/// What Kao's restoration algorithm and Miele's gradient-restoration algorithms have in common.
namespace ocbench::restoration {

/// The papers' nominal functions on a mesh, with their residuals and their cost.
struct Nominal {
  /// The controls by node, the parameters, then the states by node. A change has the same layout.
  Vector values;
  /// By node, how far the step from the node before lands from it; then the terminal residuals
  /// (psi). Multipliers have the same layout: the costates, then mu.
  Vector residuals;
  double cost = 0;
};

/// The sizes of a problem on a mesh, and where things lie in a Nominal.
struct Layout {
  int states = 0;
  int controls = 0;
  int parameters = 0;
  int constraints = 0; ///< terminal ones (q)
  int steps = 0;

  int control_at(int node) const { return node * controls; }
  int parameters_at() const { return control_at(steps + 1); }
  /// How many values are controls or parameters.
  int free_size() const { return parameters_at() + parameters; }
  int state_at(int node) const { return free_size() + node * states; }
  int size() const { return state_at(steps + 1); }

  /// The controls and parameters, numbered together, and which of them a free value belongs to.
  int free_variables() const { return controls + parameters; }
  int variable_of(int at) const {
    return at < parameters_at() ? at % controls : controls + at - parameters_at();
  }

  int defect_at(int node) const { return node * states; }
  int terminal_at() const { return defect_at(steps + 1); }
  int residual_size() const { return terminal_at() + constraints; }

  /// What the rates at a node depend on: the states, the controls, the parameters.
  int node_inputs() const { return states + controls + parameters; }
  /// What one step depends on: its first state, the controls at its two ends, the parameters.
  int step_inputs() const { return states + 2 * controls + parameters; }
};

/// A solution of the linearised equations: the variations per unit step size, and their
/// multipliers.
struct Variation {
  explicit Variation(const Layout& layout)
      : change(layout.size()), multipliers(layout.residual_size()) {}

  void add(double factor, const Variation& other);
  void scale(double factor);

  Vector change;      ///< B, C and A, laid out as Nominal::values
  Vector multipliers; ///< the costates (the papers' -lambda) and mu, as Nominal::residuals
};

/// J, Miele's (5), with the cost weighted as it was when the multipliers were found.
double augmented_cost(const Nominal& nominal, const Vector& multipliers, double cost_weight = 1);

} // namespace ocbench::restoration
