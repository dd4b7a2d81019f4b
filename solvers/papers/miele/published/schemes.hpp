#pragma once

#include "papers/miele/published/settings.hpp"
#include "papers/miele/published/step.hpp"

namespace ocbench::miele {

/// The rules of section 6 for the step size. Each leaves its choice as the end of the step, and
/// returns the size, or 0 if it finds none. The virtual functions are those that put a test on P.
class StepRules {
public:
  StepRules(Step& step, const Settings& settings)
      : step_(step), settings_(settings), error_is_next_(settings.error_first) {}
  StepRules(const StepRules&) = delete;
  StepRules& operator=(const StepRules&) = delete;
  virtual ~StepRules() = default;

  Step& step() const { return step_; }
  const Settings& settings() const { return settings_; }

  /// By the scheme of the settings.
  double choose();
  /// Minimises J subject to (59)-(60), over step sizes up to `longest`.
  double search_on_cost(double longest) { return search(1, 0, true, longest); }
  /// Halves the step size from 1 until P falls.
  double bisect_on_error();

protected:
  /// Minimises P, which satisfies (61).
  virtual double search_on_error() { return search(0, 1, false, step_.longest()); }
  /// What P must stay below, by (59) and (60).
  virtual double error_limit() const;
  /// Scheme VI's k for this P, by one of (68)-(70).
  virtual double updated_penalty(double error) const;
  /// Scheme VII's test, (71)-(73).
  virtual bool accepts_preset(const Functionals& varied) const;

private:
  double search(double cost_weight, double error_weight, bool limit_error, double longest);
  double search_on_either(bool on_error);
  double search_on_penalty(double penalty);

  Step& step_;
  const Settings& settings_;
  bool error_is_next_;
};

} // namespace ocbench::miele
