#include "referee/switch_modes.hpp"

#include <algorithm>
#include <cmath>

#include "expression/calculus.hpp"
#include "model/switches.hpp"
#include "referee/schedule.hpp"

namespace ocbench::referee {
namespace {

/// Jumps and kinks are located. The choice of steps copes with the knots of smoother tables.
constexpr JumpOrder highest_order_located = 1;
/// The Evaluator's own auxiliary symbols come before this.
constexpr int first_mode_symbol = 1 << 24;

} // namespace

SwitchModes::SwitchModes(Equations& equations) : first_(equations.size()) {
  if (!has_switches(equations.rates)) {
    return;
  }
  const HeldSwitches held = hold_switches(with_parameters(equations.rates, equations.parameters),
                                          first_mode_symbol, highest_order_located);
  if (held.switches.empty()) {
    return;
  }
  const auto as_unknown = [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind != SymbolKind::auxiliary || symbol.index < first_mode_symbol) {
      return {};
    }
    return Expression::state(first_ + symbol.index - first_mode_symbol);
  };
  std::vector<Expression> modes;
  for (const StateSwitch& each : held.switches) {
    modes.push_back(each.mode);
  }
  equations.rates = substitute(held.expressions, as_unknown);
  equations.rates.resize(first_ + modes.size());
  values_.resize(modes.size());
  modes_.emplace(equations.problem, equations.parameters, equations.size(),
                 substitute(modes, as_unknown));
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
