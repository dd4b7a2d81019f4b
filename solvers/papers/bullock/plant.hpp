#pragma once

#include <ocbench/model.hpp>
#include <ocbench/solver.hpp>

#include "numerics/runge_kutta.hpp"
#include "numerics/small_matrices.hpp"

namespace ocbench::bullock {

/// One run of the plant. Rows beyond `steps` are spare.
struct Path {
  int steps = 0;
  Vector times;
  Matrix states;
  Matrix controls;
  Matrix costates;
  Vector multipliers; ///< nu, with the sign of cost + nu' psi; the report's have the other sign
  Vector residuals;   ///< psi
  double cost = 0;

  double horizon() const { return times[steps] - times[0]; }
  bool finite() const;
};

/// A problem in the report's form, in which a parameter is a state with no rate and a free initial
/// value. The states are the problem's own, then its parameters, then a clock if one is asked for.
class Plant {
public:
  /// With a clock, explicit time is a state too, so that the model has derivatives by it.
  explicit Plant(const Problem& problem, bool with_clock = false);

  const Problem& original() const { return original_; }
  const Problem& problem() const { return problem_; }
  const State& state(int index) const { return problem_.states[index]; }
  const Variable& control(int index) const { return problem_.controls[index]; }
  Model& model() { return model_; }
  int states() const { return model_.states(); }
  int controls() const { return model_.controls(); }
  int constraints() const { return model_.terminal_constraints(); }
  const std::vector<int>& free_states() const { return free_states_; }

  /// The size against which the referee measures an error in this cost.
  double cost_size(double cost) const;

  Path empty_path(int steps) const;
  /// The rows of a trajectory of the original problem, with the given initial values put in.
  Path to_path(const Trajectory& trajectory) const;
  /// Where a request starts on `steps` equal intervals.
  Path starting_path(const Request& request, int steps) const;
  /// Writes the trajectory, the cost, the multipliers and the steps.
  void report(const Path& path, Solution& solution) const;

  /// Takes the classical Runge-Kutta step from row `step` to the next, under a control that is
  /// linear between them, and adds its running cost to the path's.
  void advance(Path& path, int step);
  /// Adds the terminal cost and sets the residuals.
  void close(Path& path);
  void simulate(Path& path);

private:
  const Problem& original_;
  Problem problem_;
  Model model_;
  std::vector<int> free_states_;
  RungeKutta stepper_;
  Vector state_; ///< with the running cost last
  Vector control_;
  Vector end_values_;
};

/// The terminal functions to second order.
class EndExpansion {
public:
  explicit EndExpansion(Plant& plant);

  /// Expands about a path's last row, and sets the costate there (6.5).
  void expand(Path& path);

  /// Puts a weighted sum of the states' squared deviations in the terminal functions' place.
  void track(const Vector& weights);

  View cost_gradient() const { return view(jacobian_[0], jacobian_.columns()); }
  View constraint_jacobian() const { ///< psi_x
    return view(jacobian_).block(1, 0, jacobian_.rows() - 1, jacobian_.columns());
  }
  View hessian() const { return view(hessian_); } ///< of cost + nu' psi
  bool finite() const;

private:
  Model& model_;
  Vector values_;
  Vector weights_;
  Matrix jacobian_;
  Matrix hessian_;
};

/// The node at which the last tenth of the horizon begins. It has one step at least.
int last_tenth(int steps);

} // namespace ocbench::bullock
