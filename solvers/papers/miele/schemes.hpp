#pragma once

#include "papers/miele/settings.hpp"
#include "papers/miele/step.hpp"

namespace ocbench::miele {

/// The rules of section 6 for the step size. Each leaves its choice as the end of the step, and
/// returns the size, or 0 if it finds none.
class StepRules {
public:
  /// A P below `error_floor` passes every test on P. The paper has 0, and can stall at round-off.
  StepRules(Step& step, const Settings& settings, double error_floor)
      : step_(step), settings_(settings), error_floor_(error_floor),
        error_is_next_(settings.error_first) {}

  /// By the scheme of the settings.
  double choose();
  /// Minimises J subject to (59)-(60), over step sizes up to `longest`.
  double search_on_cost(double longest) { return search(1, 0, true, longest); }
  /// Minimises P, which satisfies (61).
  double search_on_error() { return search(0, 1, false, step_.longest()); }
  /// Halves the step size from 1 until P falls.
  double bisect_on_error();

private:
  double search(double cost_weight, double error_weight, bool limit_error, double longest);
  double search_on_either(bool on_error);
  double search_on_penalty(double penalty);
  double updated_penalty() const;
  bool accepts_preset(const Functionals& varied) const;

  Step& step_;
  const Settings& settings_;
  double error_floor_;
  bool error_is_next_;
};

} // namespace ocbench::miele
