#include "papers/miele/published/schemes.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::miele {
namespace {

/// The paper sets no limit. After so many, a step is too short to change J or P beyond round-off.
constexpr int most_bisections = 40;

template <typename Test>
double bisect(Step& step, double size, Test&& accepts) {
  for (int bisections = 0; bisections <= most_bisections; ++bisections) {
    if (accepts(step.at(size))) {
      step.keep();
      return size;
    }
    size /= 2;
  }
  return 0;
}

} // namespace

double StepRules::choose() {
  const double error = step_.start().error;
  switch (settings_.scheme) {
  case Scheme::alternating:
    error_is_next_ = !error_is_next_;
    return search_on_either(!error_is_next_);
  case Scheme::by_error:
    return search_on_either(error >= settings_.error_switch); // (62)-(63)
  case Scheme::by_ratio:
    return search_on_either(error >=
                            settings_.ratio_switch * step_.optimality_error()); // (64)-(66)
  case Scheme::fixed_penalty:
    return search_on_penalty(settings_.penalty);
  case Scheme::updated_penalty:
    return search_on_penalty(updated_penalty(error));
  case Scheme::preset:
    return bisect(step_, settings_.preset_step,
                  [&](const Functionals& varied) { return accepts_preset(varied); });
  default:
    return search_on_cost(step_.longest());
  }
}

double StepRules::search_on_either(bool on_error) {
  return on_error ? search_on_error() : search_on_cost(step_.longest());
}

/// W of (67).
double StepRules::search_on_penalty(double penalty) {
  return search(1, penalty, settings_.limit_error, step_.longest());
}

double StepRules::error_limit() const {
  return std::max(step_.start().error, settings_.error_limit);
}

double StepRules::updated_penalty(double error) const {
  const double cost = step_.start().augmented;
  switch (settings_.relation) {
  case Relation::error:
    return error; // (68)
  case Relation::error_over_cost:
    return std::abs(error / cost); // (69)
  default:
    return std::abs(cost / error); // (70)
  }
}

bool StepRules::accepts_preset(const Functionals& varied) const {
  const auto [cost, error] = step_.start();
  const bool cost_fell = varied.augmented < cost;
  const bool cost_held = std::abs(varied.augmented - cost) <= settings_.cost_slack * std::abs(cost);
  const bool error_fell = varied.error < error;
  const bool error_held = std::abs(varied.error - error) <= settings_.error_slack * error;
  return (error_fell && cost_fell) || // (71)
         (error_fell && cost_held) || // (72)
         (cost_fell && error_held);   // (73)
}

double StepRules::bisect_on_error() {
  return bisect(step_, 1,
                [&](const Functionals& varied) { return varied.error < step_.start().error; });
}

/// The search on the generalised functional Z of the remark that closes section 6.
double StepRules::search(double cost_weight, double error_weight, bool limit_error,
                         double longest) {
  const auto weigh = [&](const Functionals& functionals) {
    return cost_weight * functionals.augmented + error_weight * functionals.error;
  };
  const double limit = limit_error ? error_limit() : infinity;
  const double first = step_.longest() < infinity ? step_.longest() : 1;
  restoration::StepSearch search(weigh(step_.start()), weigh(step_.slopes()), first, longest,
                                 settings_.precision);
  while (search.running()) {
    const Functionals varied = step_.at(search.step());
    if (search.improves(varied.error < limit ? weigh(varied) : infinity)) {
      step_.keep();
    }
  }
  return search.best_step();
}

} // namespace ocbench::miele
