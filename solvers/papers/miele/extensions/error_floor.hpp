#pragma once

#include "papers/miele/published/schemes.hpp"

namespace ocbench::miele {

/// At a feasible point P cannot fall, so (61) and (71)-(73) cannot hold, and (70) divides by zero.
/// Under these rules a P that counts as feasible passes every test on P, and J is searched in its
/// place.
class RulesWithErrorFloor final : public StepRules {
public:
  static OptionSpec option();

  RulesWithErrorFloor(Step& step, const Settings& settings, const restoration::Run& run)
      : StepRules(step, settings), floor_(run.p_tolerance), progress_(run.request.progress) {}

private:
  double search_on_error() override;
  double error_limit() const override;
  double updated_penalty(double error) const override;
  bool accepts_preset(const Functionals& varied) const override;

  /// Returns `acts`, and enters the extension in the record if it is true.
  bool noted(bool acts) const;

  double floor_;
  Progress& progress_;
};

} // namespace ocbench::miele
