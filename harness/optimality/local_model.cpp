#include "optimality/local_model.hpp"

#include <algorithm>
#include <cmath>

#include "referee/linear_solve.hpp"

namespace ocbench::optimality {
namespace {

constexpr double constraint_penalty = 1e6;
/// An inequality is active where its density, in the units of the variation, is above this.
constexpr double active_density = 1e-3;
/// A control is held where it comes within this part of its distance of a bound.
constexpr double near_bound = 1e-2;

Matrix identity_of(int rows, int columns) {
  Matrix matrix(rows, columns);
  for (int i = 0; i < std::min(rows, columns); ++i) {
    matrix[i][i] = 1;
  }
  return matrix;
}

void add_penalty(Matrix& hessian, const double* row) {
  double length = 0;
  for (int i = 0; i < hessian.rows(); ++i) {
    length += row[i] * row[i];
  }
  for (int i = 0; i < hessian.rows() && length > 0; ++i) {
    for (int j = 0; j < hessian.rows(); ++j) {
      hessian[i][j] += constraint_penalty * row[i] * row[j] / length;
    }
  }
}

/// The scaled first derivatives of some functions and second derivatives of one more.
class Derivatives {
public:
  Derivatives(const Subject& subject, int phase, const std::vector<Expression>& functions,
              const Expression& scalar, const std::vector<Symbol>& variables)
      : functions_(static_cast<int>(functions.size())), cost_unit_(subject.cost_unit()),
        first_(jacobian(referee::through_algebraics(subject.problem(phase), functions), variables)),
        second_(hessian(scalar, variables)) {
    for (const Symbol variable : variables) {
      units_.push_back(subject.distance(variable, phase));
    }
    for (const auto* entries : {&first_, &second_}) {
      for (const SparseEntry& entry : *entries) {
        outputs.push_back(entry.value);
      }
    }
  }

  struct Values {
    Matrix jacobian; ///< with unscaled rows
    Matrix hessian;
  };

  /// From the values of `outputs`. A derivative that does not exist counts as zero.
  Values unpack(const Vector& values) const {
    const auto size = static_cast<int>(units_.size());
    Values result{Matrix(functions_, size), Matrix(size, size)};
    auto value = values.begin();
    const auto take = [&value] {
      const double taken = *value++;
      return std::isfinite(taken) ? taken : 0;
    };
    for (const SparseEntry& entry : first_) {
      result.jacobian[entry.row][entry.column] = take() * units_[entry.column];
    }
    for (const SparseEntry& entry : second_) {
      result.hessian[entry.row][entry.column] = result.hessian[entry.column][entry.row] =
          take() * units_[entry.row] * units_[entry.column] / cost_unit_;
    }
    return result;
  }

  double unit(int variable) const { return units_[variable]; }

  std::vector<Expression> outputs;

private:
  int functions_;
  double cost_unit_;
  std::vector<SparseEntry> first_;
  std::vector<SparseEntry> second_;
  Vector units_;
};

Stage point_stage(const Subject& subject, const PointTerm& term) {
  const int phase = subject.schedule().phase_of(term.row);
  const Problem& problem = subject.problem(phase);
  const std::vector<Symbol> variables = point_variables(problem);
  std::vector<Expression> functions = term.jump;
  functions.insert(functions.end(), term.active.begin(), term.active.end());
  const Expression lagrangian = referee::through_algebraics(
      problem, referee::through_algebraics(problem, {term.lagrangian}))[0];
  const Derivatives derivatives(subject, phase, functions, lagrangian, variables);
  auto [jacobian, hessian] =
      derivatives.unpack(values_at_row(subject, term.row, derivatives.outputs));

  const auto size = static_cast<int>(variables.size());
  Matrix transition = identity_of(size, size);
  for (int i = 0; i < jacobian.rows(); ++i) {
    if (i < std::ssize(term.jump)) {
      std::transform(jacobian[i], jacobian[i] + size, transition[i],
                     [&](double slope) { return slope / derivatives.unit(i); });
    } else {
      add_penalty(hessian, jacobian[i]);
    }
  }
  const double time = subject.schedule().trajectory.times[term.row];
  return {time, time, {}, std::move(transition), std::move(hessian)};
}

/// Makes the stages of one phase.
class PhaseStages {
public:
  PhaseStages(const Subject& subject, int phase, const Extremal& extremal, int stages_in_horizon)
      : subject_(subject), phase_(phase), problem_(subject.problem(phase)), extremal_(extremal),
        path_(extremal.path), hamiltonian_(subject, phase), controls_(true_controls(problem_)),
        carried_(problem_.state_count() + problem_.parameter_count()),
        derivatives_(subject, phase, functions(), hamiltonian_.value, variables()),
        evaluator_(problem_, subject.parameters(), hamiltonian_.width(), derivatives_.outputs),
        length_(subject.horizon() / stages_in_horizon), node_(path_.rows() - 1) {}

  /// Adds those that end after this time and have not been added yet.
  void back_to(double time, std::vector<Stage>& stages) {
    while (node_ > 0 && path_.times[node_] > time) {
      int first = node_ - 1;
      while (first > 0 && path_.times[first] > std::max(time, path_.times[node_] - length_)) {
        first -= 2;
      }
      stages.push_back(stage(first, node_));
      node_ = first - 1; // the same time, as the end of the interval before
    }
  }

private:
  std::vector<Expression> functions() const {
    std::vector<Expression> all;
    for (const State& state : problem_.states) {
      all.push_back(state.rate);
    }
    for (const StageConstraint& each : hamiltonian_.constraints) {
      all.push_back(each.constraint.residual);
    }
    return all;
  }

  std::vector<Symbol> variables() const {
    std::vector<Symbol> all = point_variables(problem_);
    for (const int control : controls_) {
      all.push_back({SymbolKind::control, control});
    }
    return all;
  }

  /// The nodes come in pairs, the two ends of an interval.
  Derivatives::Values at(int node) {
    Vector symbols(path_.states[node], path_.states[node] + hamiltonian_.states);
    symbols.insert(symbols.end(), path_.costates[node], path_.costates[node] + hamiltonian_.states);
    symbols.insert(symbols.end(), extremal_.densities[node], extremal_.densities[node + 1]);
    const referee::Interval interval = referee::interval_after(path_, node - node % 2);
    Vector values(derivatives_.outputs.size());
    evaluator_(interval, node % 2 * interval.length(), symbols.data(), values.data());
    return derivatives_.unpack(values);
  }

  /// The Padé approximation of degrees 1 and 2 to the exponential, which damps stiff modes.
  Matrix transition(const Matrix& first, const Matrix& last, double length) const {
    const int size = first.columns();
    Matrix slopes(size, size);
    for (int i = 0; i < hamiltonian_.states; ++i) {
      for (int j = 0; j < size; ++j) {
        slopes[i][j] = length * (first[i][j] + last[i][j]) / (2 * derivatives_.unit(i));
      }
    }
    Matrix denominator = multiplied(slopes, slopes);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        denominator[i][j] = (i == j ? 1 : 0) - 2 * slopes[i][j] / 3 + denominator[i][j] / 6;
      }
    }
    std::vector<int> pivots(size);
    referee::factorise(denominator, pivots);
    Matrix result(size, size);
    Vector column(size);
    for (int j = 0; j < size; ++j) {
      for (int i = 0; i < size; ++i) {
        column[i] = (i == j ? 1 : 0) + slopes[i][j] / 3;
      }
      referee::solve_factorised(denominator, pivots, column.data());
      for (int i = 0; i < size; ++i) {
        result[i][j] = column[i];
      }
    }
    return result;
  }

  bool is_active(int constraint, int first, int last) const {
    const StageConstraint& each = hamiltonian_.constraints[constraint];
    const double least = active_density * subject_.cost_unit() / subject_.horizon() /
                         subject_.distance(each, phase_);
    bool active = each.constraint.equality;
    for (int node = first; node <= last; ++node) {
      active = active || extremal_.densities[node][constraint] > least;
    }
    const auto& masses = extremal_.masses;
    auto mass = std::partition_point(masses.begin(), masses.end(), [&](const auto& each) {
      return each.first > path_.times[last];
    });
    for (; mass != masses.end() && mass->first > path_.times[first]; ++mass) {
      active = active || mass->second[constraint] > least * length_;
    }
    return active;
  }

  bool is_held(int k, int first, int last) const {
    const Variable& control = problem_.controls[controls_[k]];
    const double margin = near_bound * derivatives_.unit(carried_ + k);
    bool held = false;
    for (int node = first; node <= last; ++node) {
      const double value = path_.controls[node][controls_[k]];
      held = held || value < control.lower + margin || value > control.upper - margin;
    }
    return held;
  }

  Stage stage(int first, int last) {
    const double length = path_.times[last] - path_.times[first];
    auto before = at(first);
    auto after = at(last);
    const Matrix whole = transition(before.jacobian, after.jacobian, length);
    for (Matrix* hessian : {&before.hessian, &after.hessian}) {
      for (double& entry : *hessian) {
        entry *= length / 2;
      }
    }
    for (int j = 0; j < static_cast<int>(hamiltonian_.constraints.size()); ++j) {
      if (is_active(j, first, last)) {
        add_penalty(after.hessian, after.jacobian[hamiltonian_.states + j]);
      }
    }
    add_congruence(before.hessian, whole, after.hessian);

    Stage result{path_.times[first], path_.times[last]};
    std::vector<int> kept;
    for (int i = 0; i < whole.columns(); ++i) {
      if (i < carried_ || !is_held(i - carried_, first, last)) {
        kept.push_back(i);
        if (i >= carried_) {
          result.controls.push_back(controls_[i - carried_]);
        }
      }
    }
    const auto size = static_cast<int>(kept.size());
    result.transition = Matrix(carried_, size);
    result.hessian = Matrix(size, size);
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        result.hessian[i][j] = before.hessian[kept[i]][kept[j]];
        if (i < carried_) {
          result.transition[i][j] = whole[i][kept[j]];
        }
      }
    }
    return result;
  }

  const Subject& subject_;
  int phase_;
  const Problem& problem_;
  const Extremal& extremal_;
  const Trajectory& path_;
  Hamiltonian hamiltonian_;
  std::vector<int> controls_;
  int carried_; ///< the states and the parameters
  Derivatives derivatives_;
  referee::Evaluator evaluator_;
  double length_; ///< of a stage, as far as the nodes allow
  int node_;      ///< where the next stage ends
};

} // namespace

Matrix multiplied(const Matrix& left, const Matrix& right) {
  Matrix product(left.rows(), right.columns());
  for (int i = 0; i < left.rows(); ++i) {
    for (int k = 0; k < left.columns(); ++k) {
      for (int j = 0; left[i][k] != 0 && j < right.columns(); ++j) {
        product[i][j] += left[i][k] * right[k][j];
      }
    }
  }
  return product;
}

void add_congruence(Matrix& sum, const Matrix& map, const Matrix& middle) {
  const Matrix half = multiplied(middle, map);
  for (int k = 0; k < map.rows(); ++k) {
    for (int i = 0; i < map.columns(); ++i) {
      for (int j = 0; map[k][i] != 0 && j < map.columns(); ++j) {
        sum[i][j] += map[k][i] * half[k][j];
      }
    }
  }
}

std::vector<Stage> second_variation(const Subject& subject, const FirstOrder& conditions,
                                    int stages_in_horizon) {
  const referee::Schedule& schedule = subject.schedule();
  std::vector<Stage> stages;
  auto point = conditions.points.begin();
  for (int phase = subject.form.phase_count() - 1; phase >= 0; --phase) {
    PhaseStages maker(subject, phase, conditions.extremals[phase], stages_in_horizon);
    for (; point != conditions.points.end() && schedule.phase_of(point->row) == phase; ++point) {
      maker.back_to(schedule.trajectory.times[point->row], stages);
      stages.push_back(point_stage(subject, *point));
    }
    maker.back_to(schedule.boundaries[phase], stages);
  }
  return stages;
}

} // namespace ocbench::optimality
