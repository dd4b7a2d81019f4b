#include "reproduction/burachik/extremal.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include <ocbench/model.hpp>
#include <ocbench/solve.hpp>

#include "model/standard_form.hpp"
#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "numerics/runge_kutta.hpp"

namespace ocbench::burachik {
namespace {

/// Runge-Kutta steps pass over the controls' corners, each with an error of the step's cube.
constexpr int steps_over_horizon = 20'000;

/// The unknowns are the initial costates, and with a floor two more. If a control acts on the first
/// state's rate, the state rides its floor and they are the times of entry and exit. Otherwise it
/// only touches, and they are that time and the costate's jump.
class JunctionEquations {
public:
  explicit JunctionEquations(const Problem& problem)
      : problem_(problem), n_(problem.state_count()), m_(problem.control_count()),
        floor_(problem.states[0].lower), final_time_(final_time_at(problem, {})),
        jacobian_(n_ + 1, n_ + m_), stepper_(2 * n_ + 2), point_(2 * n_ + 2), controls_(m_) {
    const Vector zeros(n_ + m_);
    Vector values(n_ + 1);
    Model(problem).stage_jacobian({0, zeros.data(), zeros.data()}, values.data(), jacobian_.data());
    for (int j = 0; j < m_; ++j) {
      holding_control_ = b(0, j) != 0 ? j : holding_control_;
    }
  }

  bool has_floor() const { return floor_ > -infinity; }
  bool rides_floor() const { return holding_control_ >= 0; }

  /// Integrates from the unknowns, into `extremal` unless that is null.
  Vector residuals(const Vector& unknowns, Extremal* extremal = nullptr) {
    extremal_ = extremal;
    time_ = problem_.initial_time;
    for (int i = 0; i < n_; ++i) {
      point_[i] = problem_.states[i].initial.value_or(0);
      point_[n_ + i] = unknowns[i];
    }
    cost() = mass() = 0;
    Vector misses;
    if (has_floor()) {
      integrate_to(unknowns[n_], false);
      set_controls(point_.data(), true);
      misses = {point_[0] - floor_, state_rate(0, point_.data())};
      const double jump =
          rides_floor() ? held_costate(point_.data()) - point_[n_] : unknowns[n_ + 1];
      point_[n_] += jump;
      mass() = least_multiplier_ = jump;
      if (rides_floor()) {
        integrate_to(unknowns[n_ + 1], true);
      }
    }
    const double exit_time = time_;
    integrate_to(final_time_, false);
    for (int i = 0; i < n_; ++i) {
      misses.push_back(point_[i] - problem_.states[i].final.value_or(0));
    }
    if (extremal != nullptr) {
      extremal->cost = cost();
      extremal->multiplier_mass = mass();
      extremal->entry_time = has_floor() ? unknowns[n_] : exit_time;
      extremal->exit_time = exit_time;
    }
    return misses;
  }

  /// Of the last integration's jump and density.
  double least_multiplier() const { return least_multiplier_; }

private:
  double a(int row, int column) const { return jacobian_[row][column]; }
  double b(int row, int column) const { return jacobian_[row][n_ + column]; }
  // A point holds the states, the costates, and these two integrals.
  double& cost() { return point_[2 * n_]; }
  double& mass() { return point_[2 * n_ + 1]; }

  double state_rate(int i, const double* states) const {
    return dot(jacobian_[i], states, n_) + dot(jacobian_[i] + n_, controls_.data(), m_);
  }

  /// The first costate for which Eq. 6 gives the control that holds the first state still.
  double held_costate(const double* states) const {
    return dot(jacobian_[0], states, n_) / std::pow(b(0, holding_control_), 2);
  }

  /// Eq. 11, or without the bounds Eq. 6.
  void set_controls(const double* point, bool bounded) {
    for (int j = 0; j < m_; ++j) {
      double wanted = 0;
      for (int i = 0; i < n_; ++i) {
        wanted -= b(i, j) * point[n_ + i];
      }
      const Variable& control = problem_.controls[j];
      controls_[j] = bounded ? std::clamp(wanted, control.lower, control.upper) : wanted;
    }
  }

  void rates(const double* point, bool on_floor, double* out) {
    set_controls(point, true);
    for (int i = 0; i < n_; ++i) {
      out[i] = state_rate(i, point);
      out[n_ + i] = -point[i]; // Eq. 1
      for (int l = 0; l < n_; ++l) {
        out[n_ + i] -= a(l, i) * point[n_ + l];
      }
    }
    const double density = on_floor ? held_costate(out) - out[n_] : 0; // Eq. 34
    least_multiplier_ = std::min(least_multiplier_, density);
    out[n_] += density;
    out[2 * n_] = (dot(point, point, n_) + dot(controls_.data(), controls_.data(), m_)) / 2;
    out[2 * n_ + 1] = density;
  }

  void integrate_to(double end, bool on_floor) {
    const double start = time_;
    const int steps = has_floor() ? steps_over_horizon / 2 : steps_over_horizon;
    for (int k = 0; k <= steps; ++k) {
      if (k > 0) {
        stepper_.advance([&](int, const double* y, double* out) { rates(y, on_floor, out); },
                         (end - start) / steps, point_.data(), point_.data());
      }
      time_ = k == steps ? end : start + k * (end - start) / steps;
      if (extremal_ != nullptr) {
        Trajectory& rows = extremal_->trajectory;
        set_controls(point_.data(), false);
        rows.times.push_back(time_);
        rows.states.append_row(point_.data());
        rows.costates.append_row(point_.data() + n_);
        rows.controls.append_row(controls_.data());
      }
    }
  }

  const Problem& problem_;
  int n_;
  int m_;
  double floor_;
  double final_time_;
  Matrix jacobian_; ///< [A B], above the running cost's row
  int holding_control_ = -1;
  RungeKutta stepper_;
  Vector point_;
  Vector controls_;
  double time_ = 0;
  double least_multiplier_ = 0;
  Extremal* extremal_ = nullptr;
};

/// A start for Newton's method. The root that it leads to owes nothing to the solver.
Vector rough_unknowns(const Problem& problem, const JunctionEquations& equations) {
  SolveSettings settings;
  settings.steps = 1000;
  const Solution rough = solve(problem, "douglas-rachford", settings).solution;
  if (!rough.converged()) {
    throw std::runtime_error("no start for the junction equations: " + rough.message);
  }
  const Matrix& costates = rough.trajectory.costates;
  Vector unknowns(costates[0], costates[0] + costates.columns());
  if (equations.has_floor()) {
    const Matrix& multipliers = rough.tables.at("multipliers").values;
    double entry = infinity;
    double exit = 0;
    double mass = 0;
    for (int k = 1; k < multipliers.rows(); ++k) {
      if (multipliers[k][1] > 0) {
        entry = std::min(entry, multipliers[k][0]);
        exit = multipliers[k][0];
        mass += multipliers[k][1] * (multipliers[k][0] - multipliers[k - 1][0]);
      }
    }
    unknowns.push_back(entry);
    unknowns.push_back(equations.rides_floor() ? exit : mass);
  }
  return unknowns;
}

void take_newton_step(JunctionEquations& equations, Vector misses, Vector& unknowns) {
  constexpr double nudge = 1e-7;
  const int size = static_cast<int>(unknowns.size());
  Matrix jacobian(size, size);
  for (int j = 0; j < size; ++j) {
    Vector nudged = unknowns;
    nudged[j] += nudge;
    const Vector moved = equations.residuals(nudged);
    for (int i = 0; i < size; ++i) {
      jacobian[i][j] = (moved[i] - misses[i]) / nudge;
    }
  }
  LuFactor factor(size);
  factor.factorise(jacobian.data());
  factor.solve(misses.data());
  add_scaled(unknowns.data(), -1, misses.data(), size);
}

} // namespace

Extremal find_extremal(const Problem& problem) {
  JunctionEquations equations(problem);
  Vector unknowns = rough_unknowns(problem, equations);
  for (int iteration = 0;; ++iteration) {
    const Vector misses = equations.residuals(unknowns);
    if (max_norm(misses) < 1e-11) {
      break;
    }
    if (iteration == 20) {
      throw std::runtime_error("the junction equations did not converge");
    }
    take_newton_step(equations, misses, unknowns);
  }
  Extremal extremal;
  Trajectory& rows = extremal.trajectory;
  rows.states = rows.costates = Matrix(0, problem.state_count());
  rows.controls = Matrix(0, problem.control_count());
  equations.residuals(unknowns, &extremal);
  // A holding control that needs more than its bounds allow lets the state leave the floor.
  bool admissible = equations.least_multiplier() >= 0;
  for (int k = 0; k < rows.rows(); ++k) {
    const double height = rows.states[k][0] - problem.states[0].lower;
    const bool held = equations.has_floor() && rows.times[k] >= extremal.entry_time &&
                      rows.times[k] <= extremal.exit_time;
    admissible = admissible && height >= -1e-9 && (!held || height <= 1e-9);
  }
  if (!admissible) {
    throw std::runtime_error("the junction equations' root breaks a bound or a multiplier's sign");
  }
  return extremal;
}

Trajectory sample(const Problem& problem, const Extremal& extremal, const Vector& times) {
  Trajectory rows = resample(extremal.trajectory, times);
  for (int k = 0; k < rows.rows(); ++k) {
    for (int j = 0; j < problem.control_count(); ++j) {
      const Variable& control = problem.controls[j];
      rows.controls[k][j] = std::clamp(rows.controls[k][j], control.lower, control.upper);
    }
  }
  return rows;
}

} // namespace ocbench::burachik
