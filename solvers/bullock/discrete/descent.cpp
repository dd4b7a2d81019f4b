#include "bullock/discrete/descent.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "numerics/dense.hpp"

namespace ocbench::bullock {
namespace {

double tune(const char* name, double value) { const char* text = std::getenv(name); return text ? std::atof(text) : value; } // TUNE
/// W and the stiffness are in units of the cost's size.
constexpr double least_weight = 1e-9;
constexpr double most_weight = 1e14;
const double weight_factor = tune("WF", 4);
const double cold_stiffness = tune("CS", 100);
const double warm_stiffness = tune("WS", 1e4);
constexpr double most_stiffness = 1e10;
constexpr int most_halvings = 6;
constexpr double round_off = 1e-14;
constexpr double runaway = 1e15;

class Descent {
public:
  Descent(Unknowns& unknowns, double tolerance, bool warm, Progress& progress, Solution& solution)
      : unknowns_(unknowns), nominal_(unknowns.nominal), progress_(progress), solution_(solution),
        penalty_(unknowns.plant, nominal_, unknowns.expansion.end()), tolerance_(tolerance),
        first_cost_size_(cost_size()), predicted_residuals_(nominal_.residuals) {
    penalty_.stiffness = warm ? warm_stiffness : cold_stiffness;
  }

  /// One iteration from an expanded nominal. False when the solution has been ended.
  bool iterate() {
    for (;; weight_ = raised(weight_ * weight_factor)) {
      if (!sweep_whole_horizon()) {
        return end(Status::stalled, "no run lowers the cost, however large the step-size weight W");
      }
      const bool stationary = is_stationary();
      const bool met = constraints_met();
      settled_ = stationary && met ? settled_ + 1 : 0;
      const bool stuck = !met && is_stuck(stationary);
      if (stuck || settled_ > 1) {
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
        if (penalty_.stiffness >= most_stiffness && stationary) {
          return end(Status::infeasible,
                     fmt::format("no nearby control misses the terminal constraints by less than "
                                 "{:.1e}",
                                 max_norm(nominal_.residuals)));
        }
        sweep_whole_horizon(); // the search for an escape may have swept too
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
        settled_ = 1; // round-off hides what little is left
      }
    }
  }

private:
  bool end(Status status, std::string words = {}) {
    solution_.end(status, std::move(words));
    return false;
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

  /// A large W makes any step small, so it is lowered as far as it will go before that is believed.
  bool is_stationary() {
    if (weight_ > 0 && prediction_.decrease <= negligible() && !refused_) {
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
    return prediction_.decrease <= negligible() && (!refused_ || settled_ > 0);
  }

  /// Whether the merit is near its minimum with the constraints hardly nearer than they were.
  bool is_stuck(bool stationary) const {
    return (stationary || prediction_.decrease <= 0.01 * penalty_.penalty(nominal_)) &&
           predicted_miss() > 0.5 * penalty_.miss(nominal_.residuals) &&
           penalty_.miss(nominal_.residuals) > 0.5 * anchored_miss_;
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
      const bool bold = fraction * prediction_.reach > tune("RE", 1);
      if (unknowns_.trial.finite() &&
          (bold ? std::abs(agreement_ - 1) < 1e-3 : gained + noise >= 0.1 * predicted)) {
        refused_ = false;
        return fraction;
      }
      fraction = bold ? tune("RE", 1) * 0.999 / prediction_.reach : fraction / 2;
    }
    refused_ = true;
    return {};
  }

  void accept_step(double fraction, bool stuck) {
    if (tune("BT", 0) > 0) fmt::print(stderr, "N {} J {:.10g} psi {:.2e} W {:.1e} st {:.0e} dec {:.2e} a {:.3g} ag {:.2f} reach {:.2g} stuck {}\n", nominal_.steps, nominal_.cost, max_norm(nominal_.residuals), weight_, penalty_.stiffness, prediction_.decrease, fraction, agreement_, prediction_.reach, stuck); // TUNE
    const double miss_before = penalty_.miss(nominal_.residuals);
    const bool too_soft = predicted_miss() > 0.01 * miss_before;
    const bool near_minimum = prediction_.decrease <= 0.1 * penalty_.penalty(nominal_);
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
      penalty_.anchor = nominal_.multipliers;
      anchored_miss_ = miss;
      if ((too_soft || stuck) && !constraints_met()) {
        const double growth = trusted && weight_ == 0 && !stuck ? 100 : 10;
        penalty_.stiffness = std::min(growth * penalty_.stiffness, most_stiffness);
      }
    }
    if (fraction < 0.3 * prediction_.longest_fraction) {
      weight_ = raised(weight_);
    } else if (fraction == prediction_.longest_fraction && weight_ > 0) {
      last_needed_ = weight_ / weight_factor;
      weight_ = trusted && std::abs(agreement_ - 1) < 0.05 ? 0 : lowered(weight_);
    }
  }

  void accept_escape() {
    if (tune("BT", 0) > 0) fmt::print(stderr, "escape J {:.10g} -> {:.10g}\n", nominal_.cost, unknowns_.trial.cost); // TUNE
    unknowns_.trial.multipliers = nominal_.multipliers;
    unknowns_.accept();
    progress_.record(nominal_.cost, max_norm(nominal_.residuals));
    settled_ = 0;
    refused_ = false;
    anchored_miss_ = infinity;
  }

  Unknowns& unknowns_;
  Path& nominal_;
  Progress& progress_;
  Solution& solution_;
  EndPenalty penalty_;
  double tolerance_;
  double first_cost_size_;
  mutable Vector predicted_residuals_;
  Prediction prediction_;
  double weight_ = 0;
  double last_needed_ = 1e-3; ///< where W starts again from zero
  double agreement_ = 1;      ///< the last run's gain over the predicted one
  double anchored_miss_ = infinity;
  bool refused_ = false; ///< no part of the last step made a good run
  int settled_ = 0;      ///< sweeps in a row that found nothing to gain
};

} // namespace

void descend(Unknowns& unknowns, double tolerance, bool warm, Progress& progress,
             Solution& solution) {
  if (!unknowns.nominal.finite()) {
    return solution.end(Status::non_finite,
                        "the states or the cost are not finite under the starting control");
  }
  std::optional<Descent> descent;
  do {
    if (!unknowns.expansion.expand(unknowns.nominal)) {
      return solution.end(Status::non_finite, "a derivative along the trajectory is not finite");
    }
    if (!descent) {
      descent.emplace(unknowns, tolerance, warm, progress, solution);
    }
  } while (descent->iterate());
}

} // namespace ocbench::bullock
