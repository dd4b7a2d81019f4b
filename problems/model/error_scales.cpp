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
    return {0, scale == 1 ? most : std::max(most, scale), round_off_, distance};
  }

  VariableDivisors divisors(const Variable& variable, const VariableDistances& found) const {
    // The round-off is that of the value aimed at, since an answer can choose its own size.
    const auto divisor = [&](double distance, double target) {
      const double usual = std::max(variable.scale, found.size);
      const double most = limits(distance, variable.scale).most;
      return std::min(usual, std::max(most, round_off_ * std::abs(target)));
    };
    return {divisor(found.ends, found.end_size),
            divisor(found.lower, variable.lower),
            divisor(found.upper, variable.upper),
            divisor(found.motion, found.size),
            found.size,
            found.motion};
  }

  std::vector<DivisorLimits> relations(const Vector& distances) const {
    std::vector<DivisorLimits> all;
    for (const double distance : distances) {
      all.push_back(limits(distance));
      all.back().least = distance / widest_ratio;
    }
    return all;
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

ErrorScaler::ErrorScaler(const Problem& problem)
    : own_form_(std::make_unique<NormalForm>(
          NormalForm{.own_states = problem.state_count(), .phases = {{.problem = problem}}})),
      form_(*own_form_), distances_(form_) {}

ErrorScales ErrorScaler::operator()(const Trajectory& path, double tolerance) {
  return std::move((*this)(std::span(&path, 1), tolerance).phases[0]);
}

ChainScales ErrorScaler::operator()(std::span<const Trajectory> paths, double tolerance) {
  const Rule rule(tolerance);
  const Distances found = distances_(paths);
  ChainScales chain{.initial = rule.relations(found.initial)};
  for (const Vector& distances : found.inner) {
    chain.inner.push_back(rule.relations(distances));
  }
  for (int phase = 0; phase < form_.phase_count(); ++phase) {
    const Problem& problem = form_.phases[phase].problem;
    ErrorScales& scales = chain.phases.emplace_back();
    auto next = found.phases[phase].variables.begin();
    for (const State& state : problem.states) {
      scales.states.push_back(rule.divisors(state, *next++));
    }
    for (const Variable& control : problem.controls) {
      scales.controls.push_back(rule.divisors(control, *next++));
    }
    for (const Variable& parameter : problem.parameters) {
      scales.parameters.push_back(rule.divisors(parameter, *next++));
    }
    scales.path = rule.relations(found.phases[phase].path);
    scales.terminal = rule.relations(found.phases[phase].terminal);
    scales.cost_scale = problem.cost_scale;
    scales.cost_limits = rule.limits(found.cost, problem.cost_scale);
    if (problem.cost_scale == 1) {
      scales.cost_limits.least = std::min(found.cost, found.stated_cost) / widest_ratio;
    }
  }
  return chain;
}

} // namespace ocbench
