#include "direct/riccati/slack_form.hpp"

#include <cmath>

#include "numerics/reductions.hpp"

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
    rows.push_back({series, series.fixed() ? -1 : variable_count_});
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

void SlackForm::reset_slacks(Candidate& state) const {
  bool any = false;
  for (const Rows& series : rows) {
    if (series.slack < 0 || series.lower > -infinity) {
      continue;
    }
    double* __restrict residuals = state.residuals.data() + series.first;
    double* __restrict slacks = state.variables.data() + series.slack;
    for (int i = 0; i < series.count; ++i) {
      const double change = std::min(residuals[i], 0.0);
      slacks[i] += change;
      residuals[i] -= change;
    }
    any = true;
  }
  if (any) {
    state.infeasibility = infeasibility(state.residuals);
  }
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

double SlackForm::scaled_movement(const Vector& values) const {
  double most = 0;
  for (const transcription::MeshedSegment& segment : program.segments()) {
    const Vector& scales = segment.scales.variables;
    for (int column = 0; column < static_cast<int>(scales.size()); ++column) {
      const double* own = values.data() + segment.variable(column, 0);
      const double movement =
          column < segment.form.width()
              ? max_over(segment.nodes(), [=](int i) { return std::abs(own[i] - own[0]); })
              : std::abs(own[0]);
      most = std::max(most, movement / scales[column]);
    }
  }
  return most;
}

double SlackForm::scaled_size(const Vector& step) const {
  double size = 0;
  for (const Series& series : variables) {
    const double* own = step.data() + series.first;
    if (series.first < program.variable_count()) {
      size = std::max(size, max_over(series.count, [=](int i) { return std::abs(own[i]); }) /
                                series.scale);
    }
  }
  return size;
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
