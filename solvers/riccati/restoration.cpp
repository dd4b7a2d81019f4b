#include "riccati/restoration.hpp"

#include <cmath>
#include <cstdio>
#include <cstdlib>

namespace ocbench::riccati {
namespace {

constexpr int most_halvings = 30;

class Restoration {
public:
  explicit Restoration(Workspace& work) : work_(work) {}

  Restored run(double target, Progress& progress) {
    Candidate& state = work_.current;
    // The penalty starts at 1, so that the barrier parameter and the damping have a fixed meaning.
    softness_ = work_.system.penalise(state, 1);
    if (!(softness_ > 0) || !balance(state)) {
      return Restored::failed;
    }
    work_.barrier.centre(state.variables, mu_);
    while (state.infeasibility > target) {
      if (progress.exhausted()) {
        return Restored::out_of_work;
      }
      const double before = penalty_;
      const bool moved = take_step();
      progress.record(state.cost / work_.form.cost_weight, work_.form.violation(state.residuals));
      // Gauss-Newton steps are the safer while they work, but crawl if the residuals cannot vanish.
      exact_hessian_ = penalty_ > 0.8 * before;
      const double gap = mu_ * work_.barrier.total_share();
      if (getenv("RI"))
        fprintf(stderr, "   R theta %.3e pen %.6e mu %.1e damp %.1e reg %.1e slope %.1e\n",
                state.infeasibility, penalty_, mu_, damping_, work_.system.regularisation(),
                slope_); // TRACE
      if (!moved || -slope_ < std::max(gap, 1e-7 * penalty_)) {
        if (gap < 1e-5 * penalty_ &&
            (!moved || work_.dual_error(mu_) < 1e-2 * penalty_ || ++crawls_ > 20)) {
          return work_.dual_error(mu_) < penalty_ ? Restored::infeasible : Restored::failed;
        }
        mu_ = std::max(0.1 * mu_, 1e-8 * penalty_);
      }
      mu_ = std::min(mu_, 0.1 * penalty_);
    }
    return Restored::yes;
  }

private:
  /// Sets the multipliers so that the state's gradient is the penalty's.
  bool balance(Candidate& state) {
    penalty_ = work_.system.penalise(state, softness_);
    return work_.form.evaluate(state, false);
  }

  bool take_step() {
    work_.system.linearise(work_.current, false, exact_hessian_);
    if (!work_.system.factorise(&work_.barrier, damping_ * penalty_, softness_)) {
      return false;
    }
    // The residuals are already in the gradient.
    std::fill(work_.trial.residuals.begin(), work_.trial.residuals.end(), 0.0);
    work_.gradient = work_.current.gradient;
    work_.barrier.aim(mu_, nullptr, work_.gradient);
    work_.system.solve(work_.gradient, work_.trial.residuals, work_.step);
    slope_ = work_.slope(mu_);
    const Barrier::Reach reach = work_.barrier.follow(work_.step.variables, 0.99);
    const double merit = penalty_ + mu_ * work_.current.barrier;
    for (int halvings = 0; halvings < most_halvings; ++halvings) {
      const double length = std::ldexp(reach.primal, -halvings);
      if (work_.try_step(work_.step, length, false) &&
          work_.system.penalise(work_.trial, softness_) + mu_ * work_.trial.barrier <=
              merit + 0.05 * length * slope_) {
        work_.accept(reach.dual, mu_);
        damping_ = std::clamp(damping_ * (halvings > 0 ? 4 : 0.2), 1e-12, 1e6);
        return balance(work_.current);
      }
    }
    return false;
  }

  Workspace& work_;
  double softness_ = 1;
  double penalty_ = 1;
  double mu_ = 1e-2;
  double damping_ = 0.1;
  double slope_ = 0;
  bool exact_hessian_ = false;
  int crawls_ = 0;
};

} // namespace

Restored restore(Workspace& work, double target, Progress& progress) {
  return Restoration(work).run(target, progress);
}

} // namespace ocbench::riccati
