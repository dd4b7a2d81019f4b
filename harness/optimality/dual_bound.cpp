#include "optimality/dual_bound.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "referee/linear_solve.hpp"

namespace ocbench::optimality {
namespace {

/// The bound is lowered by this part of the tolerance, which is far more than the integrators'
/// error.
constexpr double margin = 1e-2;
/// A slope that would cost the bound less than this part of the tolerance is left as it is.
constexpr double harmless_part = 0.05;
constexpr int most_adjustables = 60;
constexpr int newton_steps = 3;
constexpr double difference_step = 1e-4;
/// Scaled slopes count as zero below the first, or once Newton's method has cut them by the second.
constexpr double zero_slope = 1e-13;
constexpr double convergence = 1e-4;

double loss(const FreeVariable& variable) {
  return variable.slope == 0 ? 0 : std::abs(variable.slope) * variable.room();
}

/// A replay and multipliers, which may be moved. Neither needs to be feasible or optimal.
struct Reference {
  Trajectory trajectory;
  Multipliers multipliers;
};

/// The Lagrangian has a least value over a variable with no bound only where its slope is zero.
/// This moves such variables, and the multipliers of the equalities at single times, until it is.
class SlopeCanceller {
public:
  SlopeCanceller(const Problem& problem, const Subject& subject, const Multipliers& multipliers,
                 const FirstOrder& conditions, std::vector<int> chosen)
      : problem_(problem), subject_(subject), free_(conditions.free),
        chosen_(std::move(chosen)), reference_{subject.schedule().trajectory, multipliers} {
    Matrix& states = reference_.trajectory.states;
    std::fill(states.begin() + states.columns(), states.end(), std::nan(""));
    for (const int k : chosen_) {
      const Symbol symbol = free_[k].symbol;
      double* value =
          symbol.kind == SymbolKind::state ? states[0] : reference_.trajectory.parameters.data();
      adjustables_.emplace_back(value + symbol.index, free_[k].distance);
    }
    for (int phase = 0; phase < subject.form.phase_count(); ++phase) {
      add_equalities(terminal_constraints(subject.problem(phase)),
                     reference_.multipliers.phases[phase].terminal);
    }
    add_equalities(initial_constraints(subject.form), reference_.multipliers.initial);
    for (std::size_t k = 0; k < subject.form.inner_times.size(); ++k) {
      add_equalities(inner_constraints(subject.form.inner_times[k].terms[0]),
                     reference_.multipliers.inner[k]);
    }
  }

  /// Whether it succeeded. `examination` and `conditions` then describe the moved reference.
  bool run() {
    Vector slopes = scaled_slopes(false);
    if (slopes.empty() || adjustables_.size() > most_adjustables) {
      return false;
    }
    const double goal = std::max(zero_slope, convergence * largest(slopes));
    const Matrix jacobian = differences(slopes);
    for (int step = 0; step < newton_steps && !slopes.empty() && !jacobian.empty(); ++step) {
      move(jacobian, slopes);
      slopes = scaled_slopes(true);
      if (!slopes.empty() && largest(slopes) <= goal) {
        for (const int k : chosen_) {
          conditions->free[k].slope = 0;
        }
        return true;
      }
    }
    return false;
  }

  referee::Examination examination;
  std::optional<FirstOrder> conditions;

private:
  static double largest(const Vector& values) {
    return std::abs(*std::max_element(values.begin(), values.end(), [](double a, double b) {
      return std::abs(a) < std::abs(b);
    }));
  }

  void add_equalities(const std::vector<Constraint>& constraints, Vector& multipliers) {
    for (std::size_t j = 0; j < constraints.size(); ++j) {
      if (constraints[j].equality) {
        const double usual = subject_.cost_unit() / free_[chosen_[0]].distance;
        adjustables_.emplace_back(&multipliers[j], std::max(std::abs(multipliers[j]), usual));
      }
    }
  }

  /// Empty if they cannot be found.
  Vector scaled_slopes(bool seeks_minimum) {
    examination =
        referee::examine(problem_, subject_.form, reference_.trajectory, subject_.tolerance);
    conditions = examination.judgement.cost
                     ? first_order({subject_.form, examination, subject_.tolerance, true},
                                   reference_.multipliers, {.seeks_minimum = seeks_minimum})
                     : std::nullopt;
    Vector slopes;
    for (std::size_t k = 0; conditions && k < chosen_.size(); ++k) {
      slopes.push_back(conditions->free[chosen_[k]].slope * free_[chosen_[k]].distance /
                       subject_.cost_unit());
    }
    return slopes;
  }

  /// A row for each adjustable.
  Matrix differences(const Vector& slopes) {
    Matrix jacobian(0, static_cast<int>(slopes.size()));
    for (const auto& [value, size] : adjustables_) {
      const double kept = std::exchange(*value, *value + difference_step * size);
      Vector moved = scaled_slopes(false);
      *value = kept;
      if (moved.empty()) {
        return {};
      }
      std::transform(
          moved.begin(), moved.end(), slopes.begin(), moved.begin(),
          [](double after, double before) { return (after - before) / difference_step; });
      jacobian.append_row(moved.data());
    }
    return jacobian;
  }

  /// The shortest move that cancels the slopes to first order.
  void move(const Matrix& jacobian, Vector slopes) {
    const int size = jacobian.columns();
    Matrix normal(size, size);
    for (int i = 0; i < size; ++i) {
      for (int row = 0; row < jacobian.rows(); ++row) {
        for (int j = 0; j < size; ++j) {
          normal[i][j] += jacobian[row][i] * jacobian[row][j];
        }
      }
      normal[i][i] += 1e-12 * normal[i][i] + 1e-24;
    }
    if (referee::factorise_definite(normal)) {
      referee::solve_definite(normal, slopes.data());
      for (int row = 0; row < jacobian.rows(); ++row) {
        for (int j = 0; j < size; ++j) {
          *adjustables_[row].first -= adjustables_[row].second * jacobian[row][j] * slopes[j];
        }
      }
    }
  }

  const Problem& problem_;
  const Subject& subject_;
  std::vector<FreeVariable> free_;
  std::vector<int> chosen_;
  Reference reference_;
  std::vector<std::pair<double*, double>> adjustables_; ///< each with its usual size
};

/// Convexity is proved within the bounds, so a replay may only graze them.
bool keeps_to_state_bounds(const Subject& subject) {
  for (int phase = 0; phase < subject.form.phase_count(); ++phase) {
    const Matrix& states = subject.path(phase).states;
    for (int i = 0; i < states.columns(); ++i) {
      const State& state = subject.problem(phase).states[i];
      const double slack =
          0.1 * std::sqrt(subject.tolerance) * subject.distance({SymbolKind::state, i});
      for (int row = 0; row < states.rows() && state.bounded(); ++row) {
        if (states[row][i] < state.lower - slack || states[row][i] > state.upper + slack) {
          return false;
        }
      }
    }
  }
  return true;
}

std::optional<double> least_lagrangian(const Subject& subject, const FirstOrder& conditions) {
  const Promises& promises = conditions.promises;
  double bound = subject.cost() - promises.slack - promises.excess - promises.excess_error -
                 margin * subject.tolerance * subject.cost_unit();
  for (const FreeVariable& variable : conditions.free) {
    bound -= loss(variable);
  }
  const bool holds = promises.exact && subject.examination.judgement.replay_pieces == 1 &&
                     std::isfinite(bound) && keeps_to_state_bounds(subject);
  return holds ? std::optional(bound) : std::nullopt;
}

} // namespace

std::optional<double> dual_bound(const Problem& problem, const Subject& subject,
                                 const Multipliers& multipliers, const FirstOrder& conditions) {
  const std::optional<double> bound = least_lagrangian(subject, conditions);
  std::vector<int> inside;
  bool harmful = false;
  for (int k = 0; k < static_cast<int>(conditions.free.size()); ++k) {
    const FreeVariable& variable = conditions.free[k];
    if (std::min(variable.room_below, variable.room_above) > 1e-3 * variable.distance) {
      inside.push_back(k);
      harmful = harmful || loss(variable) > harmless_part * subject.tolerance * subject.cost_unit();
    }
  }
  if (!harmful || !conditions.promises.exact) {
    return bound;
  }
  SlopeCanceller canceller(problem, subject, multipliers, conditions, std::move(inside));
  if (!canceller.run()) {
    return bound;
  }
  return std::max(bound,
                  least_lagrangian({subject.form, canceller.examination, subject.tolerance, true},
                                   *canceller.conditions));
}

} // namespace ocbench::optimality
