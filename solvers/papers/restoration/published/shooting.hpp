#pragma once

#include <memory>

#include <ocbench/model.hpp>
#include <ocbench/trajectory.hpp>

#include "numerics/runge_kutta.hpp"
#include "papers/restoration/published/nominal.hpp"

namespace ocbench::restoration {

/// How the change of the control is found from the costates. The papers state their methods in
/// continuous time, and both choices tend to that.
enum class Gradient {
  discrete, ///< the exact gradient of the problem on the mesh
  sampled,  ///< Hu at the nodes
};

class Sweeps;

/// A problem on [0, 1], cut into equal Runge-Kutta steps under controls that are linear between the
/// nodes. Its derivatives are those of the steps themselves, so the papers' descent properties hold
/// on the mesh exactly, and not only in the limit. Only `nominal`, `trajectory` and `make_sweeps`
/// allocate.
class Shooting {
public:
  Shooting(const Problem& problem, int steps, Gradient gradient = Gradient::discrete);
  Shooting(const Shooting&) = delete;
  Shooting& operator=(const Shooting&) = delete;
  virtual ~Shooting() = default;

  const Layout& layout() const { return layout_; }
  const Vector& times() const { return times_; }

  /// From a trajectory on this mesh. It is not yet evaluated.
  Nominal nominal(const Trajectory& trajectory) const;
  Trajectory trajectory(const Nominal& nominal) const;

  /// Finds the cost and the residuals of the states as they stand.
  void evaluate(Nominal& nominal) { march(nominal, false); }
  /// The same, after replacing the states by those that the controls produce.
  virtual void integrate(Nominal& nominal) { march(nominal, true); }
  /// The integrator of the linearised equations that goes with `integrate`.
  virtual std::unique_ptr<Sweeps> make_sweeps();

  /// The derivatives of one step's last state and cost (rows) by its inputs (columns).
  void step_jacobian(const Nominal& nominal, int step, double* jacobian);
  /// Model::stage_jacobian at a node.
  void node_jacobian(const Nominal& nominal, int node, double* jacobian);
  /// Model::terminal_jacobian.
  void terminal_jacobian(const Nominal& nominal, double* jacobian);

protected:
  Model& model() { return model_; }
  Point point_at_node(const Nominal& nominal, int node) const;
  /// Fills in the cost and the terminal residuals, once the states and the running cost are known.
  void evaluate_end(Nominal& nominal, double running_cost);

private:
  void march(Nominal& nominal, bool overwrite_states);
  /// Where a step's rates are taken, so many half steps along it.
  Point point_in_step(const Nominal& nominal, int step, int half_steps, const double* states);
  void sensitivity_rates(const Point& point, double along, const double* sensitivities,
                         double* rates);

  Model model_;
  Layout layout_;
  Gradient gradient_;
  Vector times_;
  RungeKutta stepper_;
  RungeKutta sensitivity_stepper_;
  Vector carried_; ///< the states, the running cost, then their sensitivities
  Vector middle_controls_;
  Matrix stage_jacobian_;
  Vector terminal_values_;
};

} // namespace ocbench::restoration
