#include "referee/switch_modes.hpp"

#include <algorithm>
#include <cmath>

#include "expression/calculus.hpp"
#include "referee/schedule.hpp"

namespace ocbench::referee {
namespace {

/// Jumps and kinks are located. The choice of steps copes with the knots of smoother tables.
constexpr JumpOrder highest_order_located = 1;
/// The Evaluator's own auxiliary symbols come before this.
constexpr int first_mode_symbol = 1 << 24;

} // namespace

HeldSwitches with_modes_as_states(const std::vector<Expression>& expressions, int first,
                                  JumpOrder highest) {
  HeldSwitches held = hold_switches(expressions, first_mode_symbol, highest);
  const auto as_state = [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind != SymbolKind::auxiliary || symbol.index < first_mode_symbol) {
      return {};
    }
    return Expression::state(first + symbol.index - first_mode_symbol);
  };
  held.expressions = substitute(held.expressions, as_state);
  for (StateSwitch& each : held.switches) {
    each.mode = substitute({each.mode}, as_state)[0];
  }
  return held;
}

SwitchModes::SwitchModes(Equations& equations) : first_(equations.size()) {
  if (!has_switches(equations.rates)) {
    return;
  }
  const HeldSwitches held = with_modes_as_states(
      with_parameters(equations.rates, equations.parameters), first_, highest_order_located);
  if (held.switches.empty()) {
    return;
  }
  std::vector<Expression> modes;
  for (const StateSwitch& each : held.switches) {
    modes.push_back(each.mode);
  }
  equations.rates = held.expressions;
  equations.rates.resize(first_ + modes.size());
  values_.resize(modes.size());
  modes_.emplace(equations.problem, equations.parameters, equations.size(), modes);
}

bool SwitchModes::are_right(const Interval& interval, double offset, const Vector& unknowns) {
  (*modes_)(interval, offset, unknowns.data(), values_.data());
  // A switch in a branch that is not taken may have no value, and then any mode will do.
  return std::equal(
      values_.begin(), values_.end(), unknowns.begin() + first_,
      [](double right, double held) { return right == held || !std::isfinite(right); });
}

void SwitchModes::set(const Interval& interval, double offset, Vector& unknowns) {
  // A switch may use earlier ones, so each pass settles at least one more.
  for (std::size_t pass = 0; pass < values_.size() && !are_right(interval, offset, unknowns);
       ++pass) {
    std::transform(values_.begin(), values_.end(), unknowns.begin() + first_,
                   [](double mode) { return std::isfinite(mode) ? mode : 0; });
  }
}

} // namespace ocbench::referee
