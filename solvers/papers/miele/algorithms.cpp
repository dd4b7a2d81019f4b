#include "papers/miele/algorithms.hpp"

#include <cmath>

#include "papers/miele/schemes.hpp"
#include "papers/restoration/accelerator.hpp"

namespace ocbench::miele {
namespace {

using restoration::Nominal;
using restoration::ParticularSolutions;

constexpr int patient_steps = 4;
constexpr int most_restorations = 100;
constexpr int most_gradient_bisections = 30;

/// What the two algorithms share: the loop of section 7, around an iteration of their own.
class Algorithm {
public:
  Algorithm(const Problem& problem, const Request& request, Scheme scheme)
      : settings_(scheme, request.options), run_(problem, request, restoration::States::iterated),
        step_(run_), rules_(step_, settings_, settings_.has_error_floor ? run_.p_tolerance : 0),
        accelerator_(run_) {}
  Algorithm(const Algorithm&) = delete;
  Algorithm& operator=(const Algorithm&) = delete;
  virtual ~Algorithm() = default;

  Solution solve() {
    while (run_.linearise()) {                        // steps (b) and (c)
      if (run_.feasible(run_.nominal) && optimal()) { // step (i): (14) and (15)
        run_.solution.end(Status::converged);
        break;
      }
      if (run_.out_of_work()) {
        break;
      }
      if (!iterate()) {
        end_without_step();
        break;
      }
    }
    return run_.finish();
  }

protected:
  /// Replaces the run's nominal by a better one. False if it finds none.
  virtual bool iterate() = 0;

  bool optimal() const {
    return settings_.q_tolerance > 0 ? run_.solutions.optimality_error() <= settings_.q_tolerance
                                     : run_.gauge.settled();
  }

  /// The cost's scale that makes a step size of 1 natural.
  double cost_weight() const { return run_.aids.scaling ? run_.gauge.natural_step() : 1; }

  /// One iteration that only restores, about the nominal for which `solutions` was solved.
  bool restoration_step(Nominal& nominal, ParticularSolutions& solutions) {
    step_.aim(nominal, solutions, 0, 1);
    if (rules_.bisect_on_error() == 0) {
      return false;
    }
    advance(nominal);
    return true;
  }

  /// Steps (g) and (h).
  void advance(Nominal& nominal) {
    std::swap(nominal, step_.end());
    run_.record(nominal);
  }

  Settings settings_;
  restoration::Run run_;
  Step step_;
  StepRules rules_;
  restoration::Accelerator accelerator_;

private:
  void end_without_step() {
    if (!run_.out_of_work()) {
      run_.end_without_step(Status::stalled, "no step size satisfies the scheme's inequalities",
                            settings_.q_tolerance == 0);
    }
  }
};

class Combined final : public Algorithm {
public:
  using Algorithm::Algorithm;

private:
  bool iterate() override {
    const bool guarded = run_.aids.safeguards;
    if (guarded && neglects_error() && restoration_step(run_.nominal, run_.solutions)) {
      return true;
    }
    step_.aim(run_.nominal, run_.solutions, cost_weight(), settings_.restoration_rate);
    if (rules_.choose() == 0) { // step (f)
      if (guarded && !run_.feasible(run_.nominal)) {
        return restoration_step(run_.nominal, run_.solutions);
      }
      if (!guarded || rules_.search_on_cost(step_.longest()) == 0) {
        return false;
      }
    }
    accelerator_.extrapolate(step_.end());
    advance(run_.nominal);
    return true;
  }

  /// A search on J can pass P by: near the optimum, where P is worth less than J's round-off, and
  /// far from it, where J is least after a small part of the restoration.
  bool neglects_error() {
    const double error = run_.constraint_error(run_.nominal);
    const bool feasible = error <= run_.p_tolerance;
    if (feasible || error <= 0.25 * error_mark_) {
      error_mark_ = feasible ? infinity : error;
      steps_since_mark_ = 0;
    }
    return !feasible && (optimal() || ++steps_since_mark_ > patient_steps);
  }

  double error_mark_ = infinity;
  int steps_since_mark_ = 0;
};

/// A gradient phase, a restoration phase, and a shorter gradient step until the cost has fallen.
class Sequential final : public Algorithm {
public:
  Sequential(const Problem& problem, const Request& request)
      : Algorithm(problem, request, Scheme::sequential),
        inner_solutions_(run_.shooting, run_.norms, run_.aids.gradient), varied_(run_.nominal) {}

private:
  bool iterate() override {
    if (!run_.feasible(run_.nominal)) {
      return restoration_step(run_.nominal, run_.solutions);
    }
    double size = gradient_phase();
    for (int bisections = 0; size > 0 && bisections <= most_gradient_bisections; ++bisections) {
      if (bisections > 0) {
        size /= 2;
        step_.aim(run_.nominal, run_.solutions, cost_weight(), 0);
        step_.at(size);
        step_.keep();
      }
      advance(varied_);
      if (restoration_phase() && run_.costs_less(varied_)) {
        accelerator_.extrapolate(varied_);
        std::swap(run_.nominal, varied_);
        return true;
      }
      if (run_.request.progress.exhausted()) {
        break;
      }
    }
    return false;
  }

  double gradient_phase() {
    step_.aim(run_.nominal, run_.solutions, cost_weight(), 0);
    const double reach = run_.aids.safeguards ? run_.gauge.reach() : infinity;
    return rules_.search_on_cost(reach / std::sqrt(step_.optimality_error()));
  }

  bool restoration_phase() {
    for (int count = 0; !run_.feasible(varied_); ++count) {
      if (count == most_restorations || run_.request.progress.exhausted() ||
          !inner_solutions_.solve(varied_) || !restoration_step(varied_, inner_solutions_)) {
        return false;
      }
    }
    return true;
  }

  ParticularSolutions inner_solutions_; ///< about the iterates of a restoration phase
  Nominal varied_;
};

} // namespace

Solution minimize(const Problem& problem, const Request& request, Scheme scheme) {
  return scheme == Scheme::sequential ? Sequential(problem, request).solve()
                                      : Combined(problem, request, scheme).solve();
}

} // namespace ocbench::miele
