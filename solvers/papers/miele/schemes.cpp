#include "papers/miele/schemes.hpp"

#include <algorithm>
#include <cmath>

namespace ocbench::miele {
namespace {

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
    return search_on_penalty(updated_penalty());
  case Scheme::preset:
    return bisect(step_, settings_.preset_step,
                  [&](const Functionals& varied) { return accepts_preset(varied); });
  default:
    return search_on_cost(step_.longest());
  }
}

double StepRules::search_on_either(bool on_error) {
  return on_error && step_.start().error >= error_floor_ ? search_on_error()
                                                         : search_on_cost(step_.longest());
}

/// W of (67).
double StepRules::search_on_penalty(double penalty) {
  return search(1, penalty, settings_.limit_error, step_.longest());
}

/// (68)-(70).
double StepRules::updated_penalty() const {
  const auto [cost, error] = step_.start();
  switch (settings_.relation) {
  case Relation::error:
    return error;
  case Relation::error_over_cost:
    return std::abs(error / cost);
  default:
    return std::abs(cost / std::max(error, error_floor_));
  }
}

/// (71)-(73).
bool StepRules::accepts_preset(const Functionals& varied) const {
  const auto [cost, error] = step_.start();
  const bool cost_fell = varied.augmented < cost;
  const bool cost_held = std::abs(varied.augmented - cost) <= settings_.cost_slack * std::abs(cost);
  const bool error_fell = varied.error < error && error >= error_floor_;
  const bool error_held = std::abs(varied.error - error) <= settings_.error_slack * error ||
                          varied.error < error_floor_;
  return (error_fell && (cost_fell || cost_held)) || (cost_fell && error_held);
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
  // (59)-(60) in one.
  const double error_limit =
      limit_error ? std::max({step_.start().error, settings_.error_limit, error_floor_}) : infinity;
  const double first = step_.longest() < infinity ? step_.longest() : 1;
  restoration::StepSearch search(weigh(step_.start()), weigh(step_.slopes()), first, longest,
                                 settings_.precision);
  while (search.running()) {
    const Functionals varied = step_.at(search.step());
    if (search.improves(varied.error < error_limit ? weigh(varied) : infinity)) {
      step_.keep();
    }
  }
  return search.best_step();
}

} // namespace ocbench::miele
