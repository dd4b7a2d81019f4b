#include "direct/riccati/newton_system.hpp"

#include <cmath>

#include "numerics/reductions.hpp"

namespace ocbench::riccati {
namespace {

constexpr double first_dual_regularisation = 1e-9;
constexpr double smallest_dual_regularisation = 1e-14;
/// Keeps a step finite along a direction with no curvature at all.
constexpr double least_regularisation = 1e-12;
/// The regularisation also damps the controls' slopes, over a tenth of the horizon. A little of it
/// then cures negative curvature at a few nodes, and an angle does not wrap between neighbours.
constexpr double smoothing = 0.1 * 0.1;
/// The curvature that holds a fixed variable still.
constexpr double immovable = 1e100;

} // namespace

NewtonSystem::NewtonSystem(const SlackForm& form)
    : form_(form), sweep_(form.program), least_dual_regularisation_(first_dual_regularisation),
      diagonal_(form.variable_count()), weights_(form.program.row_count()),
      shifts_(form.program.row_count()) {}

Step NewtonSystem::blank_step() const {
  return {Vector(form_.variable_count()), Vector(form_.program.row_count())};
}

void NewtonSystem::linearise(const Candidate& state, bool with_cost) {
  if (form_.program.linear_quadratic() && linearised_with_cost_ == with_cost) {
    return;
  }
  form_.program.differentiate(state.variables.data(), state.multipliers.data(),
                              with_cost ? form_.cost_weight : 0);
  linearised_with_cost_ = with_cost;
  condensed_ = false;
}

double NewtonSystem::row_regularisation(const SlackForm::Rows& rows, int i,
                                        double dual_regularisation) {
  const double factor = dual_regularisation * rows.scale * rows.scale;
  return rows.defects ? factor * rows.shares[i] : factor / rows.shares[i];
}

bool NewtonSystem::try_factorise(const Barrier& barrier, double dual_regularisation) {
  for (const Series series : form_.variables) {
    const double floor = series.fixed() ? immovable : 0;
    const double factor = regularisation_ / (series.scale * series.scale);
    for (int i = 0; i < series.count; ++i) {
      diagonal_[series.first + i] = floor + factor * series.shares[i];
    }
  }

  sweep_.set_smoothing((regularisation_ - least_regularisation) * smoothing);
  barrier.add_curvature(diagonal_);
  const bool exact_defects = dual_regularisation == 0 && solvable_;
  dual_regularisation_ = dual_regularisation;
  for (const SlackForm::Rows rows : form_.rows) {
    double* weights = weights_.data() + rows.first;
    if (rows.slack >= 0) {
      for (int i = 0; i < rows.count; ++i) {
        const double curvature = diagonal_[rows.slack + i];
        weights[i] =
            dual_regularisation > 0
                ? curvature / (1 + curvature * row_regularisation(rows, i, dual_regularisation))
                : curvature;
      }
    } else if (!(rows.defects && exact_defects)) {
      for (int i = 0; i < rows.count; ++i) {
        weights[i] = 1 / row_regularisation(rows, i,
                                            dual_regularisation > 0 ? dual_regularisation
                                                                    : least_dual_regularisation_);
      }
    }
  }
  return sweep_.factorise(diagonal_.data(), weights_.data(), exact_defects);
}

bool NewtonSystem::factorise(const Barrier& barrier, double least, double dual_regularisation) {
  if (dual_regularisation == 0 && !condensed_) {
    solvable_ = sweep_.condense();
    condensed_ = true;
  }
  regularisation_ = std::max(least, least_regularisation);
  if (try_factorise(barrier, dual_regularisation)) {
    return true;
  }
  // The search starts further down each time that its first try has worked.
  const bool first = last_regularisation_ == 0;
  regularisation_ = std::max(first ? 1e-4 : last_regularisation_ / fall_, 4 * regularisation_);
  fall_ = std::min(2 * fall_, 100.0);
  while (!try_factorise(barrier, dual_regularisation)) {
    fall_ = 3;
    regularisation_ *= first ? 30 : 6;
    if (regularisation_ > 1e30) {
      return false;
    }
  }
  last_regularisation_ = regularisation_;
  return true;
}

// A weighted row's multiplier moves by weight * (J d) + shift.
void NewtonSystem::solve(Vector& gradient, const Vector& residuals, Step& step, Purpose purpose) {
  for (const SlackForm::Rows rows : form_.rows) {
    for (int i = 0; sweep_.is_weighted(rows) && i < rows.count; ++i) {
      const int slack = rows.slack + i;
      const double pull = rows.slack >= 0 ? gradient[slack] / diagonal_[slack] : 0;
      shifts_[rows.first + i] = weights_[rows.first + i] * (residuals[rows.first + i] + pull);
    }
  }
  sweep_.add_transposed(shifts_.data(), gradient.data());
  sweep_.solve(gradient.data(), residuals.data(), step.variables.data(), step.multipliers.data(),
               purpose);
  for (const Series& series : form_.variables) {
    if (series.fixed()) {
      std::fill_n(step.variables.begin() + series.first, series.count, 0.0);
    }
  }
  sweep_.multiply(step.variables.data(), step.multipliers.data());
  for (const SlackForm::Rows rows : form_.rows) {
    for (int i = 0; sweep_.is_weighted(rows) && i < rows.count; ++i) {
      const int row = rows.first + i;
      const double change = step.multipliers[row];
      step.multipliers[row] = weights_[row] * change + shifts_[row];
      if (rows.slack >= 0) {
        const double give =
            dual_regularisation_ > 0 ? row_regularisation(rows, i, dual_regularisation_) : 0;
        step.variables[rows.slack + i] = change + residuals[row] - give * step.multipliers[row];
      }
    }
  }
}

double NewtonSystem::multiplied_change(const Candidate& state, const Step& step) const {
  double sum = -sum_over(form_.program.row_count(),
                         [&](int row) { return state.multipliers[row] * state.residuals[row]; });
  for (const SlackForm::Rows& rows : form_.rows) {
    if (rows.slack < 0 && sweep_.is_weighted(rows)) {
      sum += sum_over(rows.count, [&](int i) {
        const int row = rows.first + i;
        return state.multipliers[row] * step.multipliers[row] / weights_[row];
      });
    }
  }
  return sum;
}

void NewtonSystem::review_dual_regularisation(const Vector& residuals, const Step& step) {
  double before = 0;
  double removed = 0;
  for (const SlackForm::Rows& rows : form_.rows) {
    for (int i = 0; rows.slack < 0 && !rows.defects && i < rows.count; ++i) {
      const int row = rows.first + i;
      const double share = rows.shares[i] / rows.scale;
      before += std::abs(residuals[row]) * share;
      removed += std::abs(residuals[row] - step.multipliers[row] / weights_[row]) * share;
    }
  }
  resisted_ = removed < 0.5 * before && before > 1e-13 ? resisted_ + 1 : 0;
  if (resisted_ >= 2) {
    least_dual_regularisation_ =
        std::max(least_dual_regularisation_ / 10, smallest_dual_regularisation);
  } else if (resisted_ == 0 && before > 1e-6) {
    least_dual_regularisation_ =
        std::min(least_dual_regularisation_ * 3, first_dual_regularisation);
  }
}

double NewtonSystem::penalty(const Vector& residuals, double dual_regularisation) const {
  double sum = 0;
  for (const SlackForm::Rows& rows : form_.rows) {
    const double* values = residuals.data() + rows.first;
    sum += sum_over(rows.count, [&](int i) {
      return values[i] * values[i] / row_regularisation(rows, i, dual_regularisation);
    });
  }
  return sum / 2;
}

void NewtonSystem::find_imbalance(const Candidate& state, Vector& imbalance) const {
  for (const SlackForm::Rows& rows : form_.rows) {
    for (int i = 0; i < rows.count; ++i) {
      const int row = rows.first + i;
      imbalance[row] = state.residuals[row] -
                       row_regularisation(rows, i, dual_regularisation_) * state.multipliers[row];
    }
  }
}

double NewtonSystem::penalty_slope(const Vector& imbalance, const Step& step) const {
  double sum = 0;
  for (const SlackForm::Rows& rows : form_.rows) {
    sum += sum_over(rows.count, [&](int i) {
      const double value = imbalance[rows.first + i];
      return value * (step.multipliers[rows.first + i] -
                      value / row_regularisation(rows, i, dual_regularisation_));
    });
  }
  return sum;
}

} // namespace ocbench::riccati
