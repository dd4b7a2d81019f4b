#pragma once

#include <ocbench/model.hpp>
#include <ocbench/trajectory.hpp>

#include "numerics/runge_kutta.hpp"

/// What Kao's restoration algorithm and Miele's gradient-restoration algorithms have in common.
namespace ocbench::restoration {

/// The papers' nominal functions on a mesh, with what they are worth.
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

  /// What one step depends on: its first state, the controls at its two ends, the parameters.
  int step_inputs() const { return states + 2 * controls + parameters; }
};

/// A problem on [0, 1], cut into equal Runge-Kutta steps under controls that are linear between the
/// nodes. Its derivatives are those of the steps themselves, so the papers' descent properties hold
/// on the mesh exactly, and not only in the limit. Only `nominal` and `trajectory` allocate.
class Shooting {
public:
  Shooting(const Problem& problem, int steps);

  const Layout& layout() const { return layout_; }
  const Vector& times() const { return times_; }

  /// From a trajectory on this mesh. It is not yet evaluated.
  Nominal nominal(const Trajectory& trajectory) const;
  Trajectory trajectory(const Nominal& nominal) const;

  /// Finds the cost and the residuals of the states as they stand.
  void evaluate(Nominal& nominal) { march(nominal, false); }
  /// The same, after replacing the states by those that the controls produce.
  void integrate(Nominal& nominal) { march(nominal, true); }

  /// The derivatives of one step's last state and cost (rows) by its inputs (columns).
  void step_jacobian(const Nominal& nominal, int step, double* jacobian);
  /// Model::stage_jacobian at a node. It lasts until the next call.
  const Matrix& node_jacobian(const Nominal& nominal, int node);
  /// Model::terminal_jacobian.
  void terminal_jacobian(const Nominal& nominal, double* jacobian);

private:
  void march(Nominal& nominal, bool overwrite_states);
  /// Where a step's rates are taken, so many half steps along it.
  Point point_in_step(const Nominal& nominal, int step, int half_steps, const double* states);
  Point point_at_node(const Nominal& nominal, int node) const;
  void sensitivity_rates(const Point& point, double along, const double* sensitivities,
                         double* rates);

  Model model_;
  Layout layout_;
  Vector times_;
  RungeKutta stepper_;
  RungeKutta sensitivity_stepper_;
  Vector carried_; ///< the states, the running cost, then their sensitivities
  Vector middle_controls_;
  Matrix stage_jacobian_;
  Vector terminal_values_;
};

} // namespace ocbench::restoration
