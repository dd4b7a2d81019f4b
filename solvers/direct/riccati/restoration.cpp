#include "direct/riccati/restoration.hpp"

#include <cmath>

namespace ocbench::riccati {
namespace {

constexpr int most_halvings = 30;
constexpr int most_crawls = 20;
constexpr int steps_per_penalty = 25;
constexpr double first_penalty_regularisation = 0.1;
constexpr double last_penalty_regularisation = 1.5e-4;

/// Damped primal-dual Newton steps on cost + |residuals|^2 / (2 delta) + mu * barrier, where delta
/// is the dual regularisation. The multipliers follow the linearised residuals, so the steps are
/// Gauss-Newton's while those can vanish, and Newton's where they cannot.
struct Descent {
  Workspace& work;
  Progress& progress;
  bool with_cost;
  double dual_regularisation;
  double mu;
  double damping;
  double penalty = 0;
  double slope = 0; ///< of the merit function along the last step

  double merit(const Candidate& point) const {
    return (with_cost ? point.cost : 0) +
           work.system.penalty(point.residuals, dual_regularisation) + mu * point.barrier;
  }

  bool take_step() {
    const Candidate& current = work.current;
    work.system.linearise(current, with_cost);
    if (!work.system.factorise(work.barrier, damping, dual_regularisation)) {
      return false;
    }
    Vector& imbalance = work.trial.residuals;
    work.system.find_imbalance(current, imbalance);
    work.solve_for(mu, imbalance, work.step);
    slope = work.slope(mu) + work.system.penalty_slope(imbalance, work.step);
    const Barrier::Reach reach = work.barrier.follow(work.step.variables, 0.99);
    const double before = merit(current);
    for (int halvings = 0; halvings < most_halvings; ++halvings) {
      const double length = std::ldexp(reach.primal, -halvings);
      if (work.try_step(work.step, length, with_cost) &&
          merit(work.trial) <= before + 0.05 * length * slope) {
        work.accept(reach.dual, mu);

        damping = halvings > 0 || length < 0.1 ? 4 * std::max(damping, work.system.regularisation())
                                               : damping / 5;
        penalty = work.system.penalty(current.residuals, dual_regularisation);
        progress.record(current.cost / work.form.cost_weight,
                        work.form.violation(current.residuals));

        return true;
      }
    }
    return false;
  }

  void begin() {
    std::fill(work.current.multipliers.begin(), work.current.multipliers.end(), 0.0);
    work.form.evaluate(work.current, with_cost);
    work.current.barrier = work.barrier.value(work.current.variables);
    work.barrier.centre(work.current.variables, mu);
    work.system.forget_regularisation();
  }
};

} // namespace

Restored restore(Workspace& work, double target, Progress& progress) {
  // The penalty starts at 1, so that the barrier parameter and the damping have a fixed meaning.
  Descent descent{work, progress, false, work.system.penalty(work.current.residuals, 1), 1e-2, 1};
  descent.begin();
  for (int crawls = 0; work.current.infeasibility > target;) {
    if (progress.exhausted()) {
      return Restored::out_of_work;
    }
    if (!descent.take_step()) {
      return -descent.slope < 1e-6 * descent.penalty ? Restored::infeasible : Restored::failed;
    }
    const double gap = descent.mu * work.barrier.total_share();
    if (-descent.slope < std::max(gap, 1e-6 * descent.penalty)) {
      if (gap > 1e-5 * descent.penalty) {
        descent.mu /= 10;
      } else if (work.dual_error(descent.mu) < 1e-3 * descent.penalty || ++crawls > most_crawls) {
        return Restored::infeasible;
      }
    }
    descent.mu = std::min(descent.mu, 0.1 * descent.penalty);
  }
  return Restored::yes;
}

double penalty_phase(Workspace& work, Progress& progress) {

  Descent descent{work, progress, true, first_penalty_regularisation, 1e-2, 1};
  descent.begin();
  for (int steps = 0; !progress.exhausted() && descent.take_step();) {
    if (-descent.slope < 1e-2 * descent.penalty + 0.1 * descent.mu ||
        ++steps >= steps_per_penalty) {
      if (descent.dual_regularisation <= last_penalty_regularisation ||
          work.current.infeasibility < 1e-3) {
        break;
      }
      descent.dual_regularisation /= 10;
      descent.mu = std::max(descent.mu / 2, 1e-3);
      steps = 0;
    }
  }
  return descent.mu;
}

} // namespace ocbench::riccati
