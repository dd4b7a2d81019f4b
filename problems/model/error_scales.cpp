#include "model/error_scales.hpp"

#include <cmath>

namespace ocbench {
namespace {

/// How far a divisor may be from the distance that matters. It is wide enough that a problem in
/// sensible units is judged by its quantities' sizes alone.
constexpr double widest_ratio = 100;
/// However loose the tolerance, a miss of more than this part of the distance does not pass.
constexpr double largest_part_missed = 0.1;
/// A miss below this part of a value is round-off, summed over the steps of a replay.
constexpr double relative_round_off = 1e-12;
/// The cost's own size may tighten its divisor by this factor. More would make a verdict depend on
/// a constant that is added to the cost.
constexpr double cost_size_influence = 10;

class Rule {
public:
  explicit Rule(double tolerance)
      : ratio_(std::clamp(largest_part_missed / tolerance, 1.0, widest_ratio)),
        round_off_(relative_round_off / tolerance) {}

  /// A distance of 0 says that none is known. A `scale` that the author gave is never undercut.
  DivisorLimits limits(double distance, double scale = 1) const {
    const double most = distance > 0 ? ratio_ * distance : infinity;
    return {0, scale == 1 ? most : std::max(most, scale), round_off_};
  }

  VariableDivisors divisors(const Variable& variable, const VariableDistances& found) const {
    // The round-off is that of the value aimed at, since an answer can choose its own size.
    const auto divisor = [&](double distance, double target) {
      const double usual = std::max(variable.scale, found.size);
      const double most = limits(distance, variable.scale).most;
      return std::min(usual, std::max(most, round_off_ * std::abs(target)));
    };
    return {divisor(found.ends, found.end_size), divisor(found.lower, variable.lower),
            divisor(found.upper, variable.upper), divisor(found.motion, found.size)};
  }

  DivisorLimits relation(double distance) const {
    DivisorLimits result = limits(distance);
    result.least = distance / widest_ratio;
    return result;
  }

private:
  double ratio_;
  double round_off_;
};

} // namespace

double ErrorScales::cost(double optimum) const {
  DivisorLimits limits = cost_limits;
  if (cost_scale == 1) {
    limits.most = std::clamp(widest_ratio * std::abs(optimum), limits.most / cost_size_influence,
                             limits.most);
  }
  return limits(std::abs(optimum), cost_scale);
}

ErrorScales ErrorScaler::operator()(const Trajectory& path, double tolerance) {
  const Rule rule(tolerance);
  const Distances found = distances_(path);
  ErrorScales scales;
  auto next = found.variables.begin();
  for (const State& state : problem_.states) {
    scales.states.push_back(rule.divisors(state, *next++));
  }
  for (const Variable& control : problem_.controls) {
    scales.controls.push_back(rule.divisors(control, *next++));
  }
  for (const Variable& parameter : problem_.parameters) {
    scales.parameters.push_back(rule.divisors(parameter, *next++));
  }
  for (const double distance : found.path) {
    scales.path.push_back(rule.relation(distance));
  }
  for (const double distance : found.terminal) {
    scales.terminal.push_back(rule.relation(distance));
  }
  scales.cost_scale = problem_.cost_scale;
  scales.cost_limits = rule.limits(found.cost, problem_.cost_scale);
  if (problem_.cost_scale == 1) {
    scales.cost_limits.least = std::min(found.cost, found.stated_cost) / widest_ratio;
  }
  return scales;
}

} // namespace ocbench
