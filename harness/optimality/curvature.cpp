#include "optimality/curvature.hpp"

#include <algorithm>
#include <cmath>

#include "optimality/local_model.hpp"
#include "optimality/variations.hpp"
#include "referee/linear_solve.hpp"

namespace ocbench::optimality {
namespace {

/// The moderate step, as a part of each variable's distance.
constexpr double curvature_step = 0.3;
/// Curvature that shows on the coarse mesh may be its error, and must show on the fine one too.
constexpr int coarse_stages = 100;
constexpr int fine_stages = 1000;

class Recursion {
public:
  Recursion(const Subject& subject, const FirstOrder& conditions, int stages)
      : subject_(subject), conditions_(conditions),
        stages_(second_variation(subject, conditions, stages)),
        states_(subject.problem(0).state_count()),
        carried_(states_ + subject.problem(0).parameter_count()), value_(carried_, carried_),
        allowance_(2 * subject.tolerance / (curvature_step * curvature_step)) {}

  std::optional<Trajectory> run() {
    Vector descent;
    for (const Stage& stage : stages_) {
      if (!step_back(stage, descent)) {
        return moved(Vector(carried_), descent);
      }
    }
    std::vector<int> free;
    for (const FreeVariable& variable : conditions_.free) {
      if (!variable.is_time &&
          std::min(variable.room_below, variable.room_above) > 1e-2 * variable.distance) {
        free.push_back(variable.symbol.index +
                       (variable.symbol.kind == SymbolKind::state ? 0 : states_));
      }
    }
    const auto count = static_cast<int>(free.size());
    Matrix start(count, count);
    for (int i = 0; i < count; ++i) {
      for (int j = 0; j < count; ++j) {
        start[i][j] = value_[free[i]][free[j]] + (i == j ? allowance_ : 0);
      }
    }
    if (referee::factorise_definite(start, &descent)) {
      return {};
    }
    Vector change(carried_);
    for (int i = 0; i < count; ++i) {
      change[free[i]] = descent[i];
    }
    return moved(change, {});
  }

private:
  /// Eliminates a stage's controls. False if their curvature is negative.
  bool step_back(const Stage& stage, Vector& descent) {
    Matrix total = stage.hessian;
    add_congruence(total, stage.transition, value_);
    const auto count = static_cast<int>(stage.controls.size());
    Matrix own(count, count);
    for (int i = 0; i < count; ++i) {
      std::copy_n(total[carried_ + i] + carried_, count, own[i]);
      // Round-off in the heavy penalty must not pass for curvature.
      own[i][i] +=
          allowance_ * (stage.end - stage.start) / subject_.horizon() + 1e-12 * std::abs(own[i][i]);
    }
    if (!referee::factorise_definite(own, &descent)) {
      return false;
    }
    Matrix& gains = gains_.emplace_back(carried_, count);
    for (int i = 0; i < carried_; ++i) {
      std::copy_n(total[i] + carried_, count, gains[i]);
      referee::solve_definite(own, gains[i]);
      for (int j = 0; j <= i; ++j) {
        double entry = total[i][j];
        for (int k = 0; k < count; ++k) {
          entry -= gains[i][k] * total[j][carried_ + k];
        }
        value_[i][j] = value_[j][i] = entry;
      }
    }
    return true;
  }

  /// Follows the feedback forward from a change at the start, or from the stage that failed.
  Trajectory moved(Vector change, const Vector& first_controls) const {
    const Vector start = change;
    std::vector<Vector> controls(stages_.size());
    double largest = 0;
    for (std::size_t k = std::min(gains_.size() + 1, stages_.size()); k-- > 0;) {
      const Stage& stage = stages_[k];
      controls[k] = k == gains_.size() ? first_controls : Vector(stage.controls.size());
      for (int i = 0; i < carried_ && k < gains_.size(); ++i) {
        for (std::size_t j = 0; j < controls[k].size(); ++j) {
          controls[k][j] -= gains_[k][i][j] * change[i];
        }
      }
      change.insert(change.end(), controls[k].begin(), controls[k].end());
      Matrix column(static_cast<int>(change.size()), 1);
      std::copy(change.begin(), change.end(), column.begin());
      for (const double value : change) {
        largest = std::max(largest, std::abs(value));
      }
      column = multiplied(stage.transition, column);
      change.assign(column.begin(), column.end());
    }
    const double factor = curvature_step / largest;

    std::vector<ControlChange> changes;
    for (std::size_t k = stages_.size(); k-- > 0;) {
      if (!controls[k].empty()) {
        Vector amounts(subject_.problem(0).controls.size());
        for (std::size_t j = 0; j < controls[k].size(); ++j) {
          const int control = stages_[k].controls[j];
          amounts[control] =
              factor * controls[k][j] * subject_.distance({SymbolKind::control, control});
        }
        changes.push_back({stages_[k].start, stages_[k].end, std::move(amounts), true});
      }
    }
    Trajectory trajectory = with_changed_controls(subject_, changes);
    for (int i = 0; i < subject_.form.own_states; ++i) {
      trajectory.states[0][i] += factor * start[i] * subject_.distance({SymbolKind::state, i});
    }
    for (int i = 0; i < carried_ - states_; ++i) {
      trajectory.parameters[i] +=
          factor * start[states_ + i] * subject_.distance({SymbolKind::parameter, i});
    }
    return trajectory;
  }

  const Subject& subject_;
  const FirstOrder& conditions_;
  std::vector<Stage> stages_;
  int states_;
  int carried_;  ///< the states and the parameters
  Matrix value_; ///< the Hessian of the least cost from here on
  /// The curvature that would gain just the tolerance over the moderate step.
  double allowance_;
  std::vector<Matrix> gains_; ///< of each stage that has been passed, with a row for each state
};

} // namespace

std::optional<Trajectory> along_negative_curvature(const Subject& subject,
                                                   const FirstOrder& conditions) {
  return Recursion(subject, conditions, coarse_stages).run()
             ? Recursion(subject, conditions, fine_stages).run()
             : std::nullopt;
}

} // namespace ocbench::optimality
