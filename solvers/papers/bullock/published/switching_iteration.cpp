#include "papers/bullock/published/switching_iteration.hpp"

#include "numerics/dense.hpp"
#include "papers/bullock/published/run_evaluation.hpp"
#include "papers/bullock/published/switching_function.hpp"
#include "papers/bullock/published/switching_sweep.hpp"

namespace ocbench::bullock {
namespace {

/// The end conditions (6.50) are imposed by a penalty, since the printed sweep has no inverse of M
/// until it has crossed a switch for each constraint. This one gives the report's step to about
/// eight digits, and a larger one would lose as many to round-off.
constexpr double exact_penalty_factor = 1e8;

class SwitchingIteration {
public:
  SwitchingIteration(Plant& plant, int intervals, double tolerance, Schedule& schedule, Path& path)
      : plant_(plant), intervals_(intervals), tolerance_(tolerance), schedule_(schedule),
        trial_schedule_(schedule), nominal_(path), trial_(plant.empty_path(most_steps(intervals))),
        expansion_(plant, most_steps(intervals), false), sweep_(plant) {
    std::copy_n(path.states[0], plant.states(), trial_.states[0]);
    trial_.multipliers = path.multipliers;
    simulate_trial();
    nominal_ = trial_;
    schedule_ = trial_schedule_;
  }

  void run(Progress& progress, Solution& solution) {
    for (StepWeight weight(0);;) {
      if (!nominal_.finite() || !expansion_.expand(nominal_)) {
        return solution.end(Status::non_finite, "the states or their derivatives are not finite");
      }
      EndPenalty end(plant_, nominal_, expansion_.end());
      end.penalty_factor = exact_penalty_factor;
      if (end.met(nominal_.residuals, 0.1 * tolerance_) && sweep(end, 0) &&
          sweep_.decrease() <= negligible()) {
        return conclude(end, solution);
      }
      if (progress.stops(solution)) {
        return;
      }
      if (weight.exhausted()) {
        return solution.end(Status::stalled, "no shift of the switches makes a good run");
      }
      if (sweep(end, weight.value()) && make_run(end) &&
          is_good_run(plant_, nominal_, trial_, Acceptance::listing, 0.1 * tolerance_)) {
        weight.after_good_run((trial_.cost - nominal_.cost) / plant_.cost_size(nominal_.cost));
        std::swap(nominal_, trial_);
        schedule_ = trial_schedule_;
        progress.record(nominal_.cost, max_norm(nominal_.residuals));
      } else {
        weight.after_bad_run(plant_.cost_size(nominal_.cost));
      }
    }
  }

private:
  double negligible() const { return 1e-2 * tolerance_ * plant_.cost_size(nominal_.cost); }

  bool sweep(const EndPenalty& end, double weight) {
    return sweep_.run(nominal_, schedule_, expansion_, end, weight);
  }

  bool make_run(const EndPenalty& end) {
    trial_schedule_ = schedule_;
    trial_schedule_.delay(sweep_.delays(), 1); // (6.59)
    const StartStep& start = sweep_.start();
    start.apply(nominal_.states[0], start.longest_fraction(nominal_.states[0]), trial_.states[0]);
    predict_multipliers(end, trial_.multipliers);
    simulate_trial();
    return trial_.finite();
  }

  void simulate_trial() {
    trial_schedule_.normalise();
    trial_schedule_.lay_out(intervals_, trial_);
    plant_.simulate(trial_);
  }

  void predict_multipliers(const EndPenalty& end, Vector& multipliers) const {
    multipliers = nominal_.residuals;
    add_product(multipliers.data(), expansion_.end().constraint_jacobian(),
                view(sweep_.final_change(), plant_.states()));
    for (int i = 0; i < plant_.constraints(); ++i) {
      multipliers[i] = end.multiplier(i, multipliers[i]);
    }
  }

  /// The best times for too few switches are no optimum, which the minimum principle shows.
  void conclude(const EndPenalty& end, Solution& solution) {
    predict_multipliers(end, nominal_.multipliers);
    expansion_.expand(nominal_);
    SignCheck signs(plant_);
    signs.run(nominal_, negligible());
    if (signs.gain() < 10 * negligible()) {
      return solution.end(Status::converged);
    }
    solution.end(Status::stalled,
                 "the switching times are stationary, but a switching function has the wrong sign: "
                 "the control needs more switches or a singular arc, and the method adds neither");
  }

  Plant& plant_;
  int intervals_;
  double tolerance_;
  Schedule& schedule_;
  Schedule trial_schedule_;
  Path& nominal_;
  Path trial_;
  Expansion expansion_;
  SwitchingSweep sweep_;
};

} // namespace

void iterate_switching_times(Plant& plant, int intervals, double tolerance, Progress& progress,
                             Schedule& schedule, Path& path, Solution& solution) {
  SwitchingIteration(plant, intervals, tolerance, schedule, path).run(progress, solution);
}

} // namespace ocbench::bullock
