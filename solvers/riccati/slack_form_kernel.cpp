#include "riccati/slack_form.hpp"

#include <cmath>

#include "riccati/lanes.hpp"

namespace ocbench::riccati {
namespace {

double magnitudes(const double* values, int count) {
  return sum_over(count, [=](int i) { return std::abs(values[i]); });
}

} // namespace

SlackForm::SlackForm(StagedProgram& staged)
    : program(staged), cost_weight(1 / staged.scales().cost), variables(staged.variable_series()),
      variable_count_(staged.variable_count()) {
  for (const Series& series : program.row_series()) {
    rows.push_back(
        {series, series.fixed() ? -1 : variable_count_, series.first < program.defect_count()});
    if (!series.fixed()) {
      variables.push_back(series);
      variables.back().first = variable_count_;
      variable_count_ += series.count;
    }
  }
}

Candidate SlackForm::blank_state() const {
  return {Vector(variable_count_), Vector(program.row_count()), Vector(program.row_count()),
          Vector(variable_count_)};
}

bool SlackForm::match_slacks(Candidate& state) const {
  if (variable_count_ == program.variable_count()) {
    return true;
  }
  program.evaluate(state.variables.data(), state.multipliers.data(), 0, state.residuals.data(),
                   state.gradient.data());
  for (const Rows& series : rows) {
    if (series.slack >= 0) {
      std::copy_n(&state.residuals[series.first], series.count, &state.variables[series.slack]);
    }
  }
  return std::isfinite(magnitudes(state.variables.data(), variable_count_));
}

bool SlackForm::evaluate(Candidate& state, bool with_cost) const {
  state.cost = cost_weight * program.evaluate(state.variables.data(), state.multipliers.data(),
                                              with_cost ? cost_weight : 0, state.residuals.data(),
                                              state.gradient.data());
  for (const Rows& series : rows) {
    for (int i = 0; series.slack >= 0 && i < series.count; ++i) {
      state.residuals[series.first + i] -= state.variables[series.slack + i];
      state.gradient[series.slack + i] = -state.multipliers[series.first + i];
    }
  }
  state.infeasibility = infeasibility(state.residuals);
  const double checksum = state.cost + state.infeasibility +
                          magnitudes(state.gradient.data(), program.variable_count());
  for (const Series& series : variables) {
    if (series.fixed()) {
      std::fill_n(state.gradient.begin() + series.first, series.count, 0.0);
    }
  }
  return std::isfinite(checksum);
}

// A defect is already an integral over its interval; another row's residual is a value at a point.
double SlackForm::infeasibility(const Vector& residuals) const {
  double sum = 0;
  for (const Rows& series : rows) {
    const double* values = residuals.data() + series.first;
    const auto weighted = [&](int i) { return std::abs(values[i]) * series.shares[i]; };
    sum += (series.defects ? magnitudes(values, series.count) : sum_over(series.count, weighted)) /
           series.scale;
  }
  return sum;
}

double SlackForm::violation(const Vector& residuals) const {
  double worst = 0;
  for (const Rows& series : rows) {
    const double* values = residuals.data() + series.first;
    const double size = series.defects
                            ? magnitudes(values, series.count)
                            : max_over(series.count, [=](int i) { return std::abs(values[i]); });
    worst = std::max(worst, size / series.scale);
  }
  return worst;
}

} // namespace ocbench::riccati
