#include "papers/bullock/extensions/descent.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "numerics/dense.hpp"

namespace ocbench::bullock {
namespace {

/// W and the penalty factor are in units of the cost's size. Below the least, W is set to zero; at
/// the most, no step changes anything.
constexpr double least_weight = 1e-9;
constexpr double most_weight = 1e14;
/// A larger factor finds a W that works in fewer sweeps, and damps the step more than it must.
constexpr double weight_factor = 4;
/// Beyond this, round-off in the penalty hides changes in the cost.
constexpr double most_penalty_factor = 1e10;
/// A step that is still bad after so many halvings needs another direction, which a larger W gives.
constexpr int most_halvings = 6;
/// The penalty may fall only so often, or the merit could change back and forth and the runs cycle.
constexpr int most_penalty_reductions = 40;
/// A relative change in the cost below this is round-off.
constexpr double round_off = 1e-14;
/// A cost that has grown to so many times its first size has no lower bound.
constexpr double runaway = 1e12;

class Descent {
public:
  Descent(Unknowns& unknowns, double tolerance, double penalty_factor, Progress& progress,
          Solution& solution)
      : unknowns_(unknowns), nominal_(unknowns.nominal), progress_(progress), solution_(solution),
        penalty_(unknowns.plant, nominal_, unknowns.expansion.end()), tolerance_(tolerance),
        first_cost_size_(cost_size()), least_penalty_factor_(penalty_factor),
        predicted_residuals_(nominal_.residuals) {
    penalty_.penalty_factor = penalty_factor;
  }

  /// One iteration from an expanded nominal. False when the solution has been ended.
  bool iterate() {
    for (;; weight_ = raised(weight_ * weight_factor)) {
      if (!sweep_whole_horizon()) {
        return constraints_met()
                   ? end(Status::stalled,
                         "no run lowers the cost, however large the step-size weight W")
                   : end_off_constraints(penalty_.miss(nominal_.residuals) > 1e-3
                                             ? Status::infeasible
                                             : Status::stalled);
      }
      const bool stationary = is_stationary();
      const bool met = constraints_met();
      stationary_sweeps_ = stationary && met ? stationary_sweeps_ + 1 : 0;
      const bool stuck = !met && is_stuck(stationary);
      if (stuck || stationary_sweeps_ > 1) {
        const Unknowns::Escape escape = unknowns_.escape(
            penalty_, weight_ == 0, std::max(negligible(), prediction_.decrease), solution_);
        if (escape == Unknowns::Escape::found) {
          accept_escape();
        }
        if (escape != Unknowns::Escape::none) {
          return escape == Unknowns::Escape::found;
        }
        if (!stuck) {
          return end(Status::converged);
        }
        if (penalty_.penalty_factor >= most_penalty_factor &&
            (stationary || prediction_.decrease < 1e-6 * penalty_.penalty(nominal_))) {
          return end_off_constraints(Status::infeasible);
        }
        sweep_whole_horizon(); // The search for an escape may have overwritten the sweep.
      }
      if (progress_.stops(solution_)) {
        return false;
      }
      if (const std::optional<double> fraction = search(stationary)) {
        accept_step(*fraction, stuck);
        return std::abs(nominal_.cost) < runaway * first_cost_size_ ||
               end(Status::stalled, "the iterates diverge: the cost seems to have no lower bound");
      }
      if (stationary && met) {
        stationary_sweeps_ = 1; // Round-off hides the little that is left to gain.
      }
    }
  }

private:
  bool end(Status status, std::string words = {}) {
    solution_.end(status, std::move(words));
    return false;
  }

  bool end_off_constraints(Status status) {
    return end(
        status,
        fmt::format(
            "the terminal constraints are missed by {:.1e}, and no nearby control comes closer",
            max_norm(nominal_.residuals)));
  }

  double cost_size() const { return unknowns_.plant.cost_size(nominal_.cost); }
  double negligible() const { return std::max(1e-2 * tolerance_, round_off) * cost_size(); }
  bool constraints_met() const { return penalty_.met(nominal_.residuals, 0.1 * tolerance_); }

  double raised(double weight) const {
    return std::max({weight_factor * weight, least_weight, weight == 0 ? last_needed_ : 0});
  }
  static double lowered(double weight) {
    return weight > least_weight ? weight / weight_factor : 0;
  }

  bool sweep(double weight) {
    const std::optional<Prediction> prediction = unknowns_.sweep(penalty_, weight * cost_size());
    prediction_ = prediction.value_or(prediction_);
    return prediction.has_value();
  }

  /// Raises W until there is no conjugate point.
  bool sweep_whole_horizon() {
    for (; weight_ <= most_weight; weight_ = raised(weight_)) {
      if (sweep(weight_)) {
        return true;
      }
    }
    return false;
  }

  /// A large W makes any step small, so a small step counts only under the least W that works.
  bool is_stationary() {
    if (weight_ > 0 && prediction_.decrease <= negligible() && !search_failed_) {
      if (sweep(0) && prediction_.decrease <= negligible()) {
        weight_ = 0;
        return true;
      }
      sweep(weight_);
      while (weight_ > 0 && prediction_.decrease <= negligible()) {
        if (!sweep(lowered(weight_))) {
          sweep(weight_);
          break;
        }
        weight_ = lowered(weight_);
      }
    }
    return prediction_.decrease <= negligible() && (!search_failed_ || stationary_sweeps_ > 0);
  }

  /// Whether the merit is near its minimum with the constraints hardly nearer than they were.
  bool is_stuck(bool stationary) const {
    return (stationary || prediction_.decrease <= 1e-3 * penalty_.penalty(nominal_)) &&
           predicted_miss() > 0.5 * penalty_.miss(nominal_.residuals) &&
           penalty_.miss(nominal_.residuals) > 0.5 * miss_at_last_update_;
  }

  double predicted_miss() const {
    assign(predicted_residuals_.data(), view(nominal_.residuals));
    add_product(predicted_residuals_.data(), unknowns_.expansion.end().constraint_jacobian(),
                view(prediction_.final_change, unknowns_.plant.states()));
    return penalty_.miss(predicted_residuals_);
  }

  /// The part of the step that makes a good run. A change beyond a variable's own size is trusted
  /// only if the accessory problem predicts its effect closely, as it does for a linear plant.
  std::optional<double> search(bool stationary) {
    const double merit = penalty_.merit(nominal_);
    const double noise = stationary ? negligible() : round_off * cost_size();
    double fraction = prediction_.longest_fraction;
    for (int halving = 0; halving <= most_halvings; ++halving) {
      unknowns_.try_step(fraction);
      const double predicted = fraction * (2 - fraction) * prediction_.decrease;
      const double gained = merit - penalty_.merit(unknowns_.trial);
      agreement_ = predicted > noise ? gained / predicted : 1;
      const bool large = fraction * prediction_.relative_length > 1;
      if (unknowns_.trial.finite() &&
          (large ? std::abs(agreement_ - 1) < 1e-3 : gained + noise >= 0.1 * predicted)) {
        search_failed_ = false;
        return fraction;
      }
      if (prediction_.relative_length > 4 && !stationary) {
        return {}; // A direction of almost no curvature dominates the step, so W must grow.
      }
      fraction = large ? 0.999 / prediction_.relative_length : fraction / 2;
    }
    search_failed_ = true;
    return {};
  }

  void accept_step(double fraction, bool stuck) {
    // A large penalty confines the runs to a narrow valley along curved constraints.
    const bool in_valley = penalty_.penalty(nominal_) < 10 * prediction_.decrease &&
                           penalty_.miss(nominal_.residuals) < 1e-2;
    const double miss_before = penalty_.miss(nominal_.residuals);
    const bool penalty_too_weak = predicted_miss() > 0.01 * miss_before;
    const bool near_minimum = prediction_.decrease <= 0.1 * penalty_.penalty(nominal_) &&
                              (weight_ == 0 || !penalty_too_weak);
    Path& trial = unknowns_.trial;
    for (int i = 0; i < unknowns_.plant.constraints(); ++i) {
      const double aim = penalty_.multiplier(i, predicted_residuals_[i]);
      trial.multipliers[i] = nominal_.multipliers[i] + fraction * (aim - nominal_.multipliers[i]);
    }
    unknowns_.accept();
    progress_.record(nominal_.cost, max_norm(nominal_.residuals));

    // The merit may change only where the step has brought it near its minimum.
    const bool trusted = fraction == 1 && agreement_ > 0.75;
    const double miss = penalty_.miss(nominal_.residuals);
    if (stuck || near_minimum || (trusted && (weight_ == 0 || miss < 0.5 * miss_before))) {
      penalty_.estimate = nominal_.multipliers;
      miss_at_last_update_ = miss;
      if ((penalty_too_weak || stuck) && !constraints_met()) {
        const double growth = std::abs(agreement_ - 1) < 0.05 && weight_ == 0 && !stuck ? 100 : 10;

        penalty_.penalty_factor = std::min(growth * penalty_.penalty_factor, most_penalty_factor);
      }
    }
    adjust_weight(fraction, in_valley);
  }

  /// Raises or lowers W, as the report does, by how much of the step was accepted.
  void adjust_weight(double fraction, bool in_valley) {
    if (in_valley && (fraction < prediction_.longest_fraction || agreement_ < 0.5) &&
        penalty_.penalty_factor >= 10 * least_penalty_factor_ &&
        penalty_reductions_++ < most_penalty_reductions) {
      penalty_.penalty_factor /= 10;
    } else if (fraction < 0.3 * prediction_.longest_fraction) {
      weight_ = raised(weight_);
    } else if (fraction == prediction_.longest_fraction && weight_ > 0) {
      last_needed_ = weight_ / weight_factor;
      weight_ = fraction == 1 && std::abs(agreement_ - 1) < 0.05 ? 0 : lowered(weight_);
    }
  }

  void accept_escape() {
    progress_.note_extension(unknowns_.escape_name());
    unknowns_.trial.multipliers = nominal_.multipliers;
    unknowns_.accept();
    progress_.record(nominal_.cost, max_norm(nominal_.residuals));
    stationary_sweeps_ = 0;
    search_failed_ = false;
    miss_at_last_update_ = infinity;
  }

  Unknowns& unknowns_;
  Path& nominal_;
  Progress& progress_;
  Solution& solution_;
  EndPenalty penalty_;
  double tolerance_;
  double first_cost_size_;
  double least_penalty_factor_;
  mutable Vector predicted_residuals_;
  Prediction prediction_;
  double weight_ = 0;
  double last_needed_ = 1e-3; ///< where W starts again from zero
  double agreement_ = 1;      ///< the last run's gain over the predicted one
  double miss_at_last_update_ = infinity;
  int penalty_reductions_ = 0;
  bool search_failed_ = false; ///< no part of the last step made a good run
  int stationary_sweeps_ = 0;  ///< sweeps in a row that found nothing to gain
};

} // namespace

bool back_off_bounds(const Plant& plant, const Path& ended, Path& start, Progress& progress) {
  bool moved = false;
  for (const int i : plant.free_states()) {
    double& value = start.states[0][i];
    const State& parameter = plant.state(i);
    if (parameter.bounded()) {
      const double last = ended.states[0][i];
      const double bound =
          last - parameter.lower <= parameter.upper - last ? parameter.lower : parameter.upper;
      value = std::clamp(bound + 4 * (value - bound), parameter.lower, parameter.upper);
      progress.note_extension("new-start");
      moved = true;
    }
  }
  return moved;
}

void descend(Unknowns& unknowns, double tolerance, double penalty_factor, Progress& progress,
             Solution& solution) {
  if (!unknowns.nominal.finite()) {
    return solution.end(Status::non_finite,
                        "the states or the cost are not finite under the starting control");
  }
  progress.note_extension("safeguarded-descent");
  std::optional<Descent> descent;
  do {
    if (!unknowns.expansion.expand(unknowns.nominal)) {
      return solution.end(Status::non_finite, "a derivative along the trajectory is not finite");
    }
    if (!descent) {
      descent.emplace(unknowns, tolerance, penalty_factor, progress, solution);
    }
  } while (descent->iterate());
}

} // namespace ocbench::bullock
