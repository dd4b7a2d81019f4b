#include "optimality/first_order.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace ocbench::optimality {
namespace {

/// A slope is charged for a step of this part of its variable's distance, or up to a bound.
constexpr double free_reach = 0.3;
/// A constraint at one time is active if its slack is below this part of its distance.
constexpr double active_slack = 1e-4;

/// Each state at the initial time, from the free ones and the parameters.
std::vector<Expression> initial_states(const NormalForm& form) {
  std::vector<Expression> values;
  for (const State& state : form.phases[0].problem.states) {
    const Expression free = Expression::state(static_cast<int>(values.size()));
    const Expression value =
        state.initial ? *state.initial : state.initial_expression.value_or(free);
    values.push_back(substitute({value}, [&](Symbol symbol) -> std::optional<Expression> {
      const bool earlier = symbol.kind == SymbolKind::state && symbol.index < std::ssize(values);
      return earlier ? std::optional(values[symbol.index]) : std::nullopt;
    })[0]);
  }
  return values;
}

/// Adds the terms of single times as the sweep comes back to them.
class PointTermAdder {
public:
  PointTermAdder(const Subject& subject, const Multipliers& multipliers, Adjoints& adjoints,
                 FirstOrder& result)
      : subject_(subject), form_(subject.form), schedule_(subject.schedule()),
        multipliers_(multipliers), adjoints_(adjoints), result_(result),
        variables_(point_variables(subject.problem(0))), inner_(form_.inner_times.size()),
        reading_(form_.readings.size()) {
    variables_.push_back({SymbolKind::time, 0});
  }

  /// In the reverse of the replay's order.
  void operator()(int row) {
    const int phase = schedule_.phase_of(row);
    const Problem& problem = subject_.problem(phase);
    if (row + 1 < schedule_.rows() && schedule_.jumps_after(row)) {
      const int next = schedule_.phase_of(row + 1);
      add_jump(row, form_.phases[next].jump, next);
    }
    if (schedule_.ends_phase(row)) {
      add_terms(row, problem.terminal_cost, terminal_constraints(problem),
                multipliers_.phases[phase].terminal, phase + 1);
    }
    for (; inner_ > 0 && schedule_.inner_rows[inner_ - 1] == row; --inner_) {
      const PointTerms& terms = form_.inner_times[inner_ - 1].in_phase(phase);
      add_jump(row, terms.jump, {});
      add_terms(row, terms.cost, inner_constraints(terms), multipliers_.inner[inner_ - 1], {});
    }
    Expression misfit;
    for (; reading_ > 0 && schedule_.reading_rows[reading_ - 1] == row; --reading_) {
      const Reading& reading = form_.readings[reading_ - 1];
      const Expression error = form_.phases[phase].measured[reading.quantity] - reading.value;
      misfit = misfit + reading.weight * error * error;
    }
    add_terms(row, misfit, {}, {}, {});
    if (row == 0) {
      add_terms(row, form_.initial_cost, initial_constraints(form_), multipliers_.initial, 0);
      add_jump(row, initial_states(form_), 0);
    }
  }

private:
  void add_jump(int row, const std::vector<Expression>& jump, std::optional<int> boundary) {
    if (jump.empty()) {
      return;
    }
    PointTerm term{.row = row, .jump = jump};
    for (std::size_t i = 0; i < jump.size(); ++i) {
      term.lagrangian = term.lagrangian + std::exchange(adjoints_.costates[i], 0) * jump[i];
    }
    add(std::move(term), boundary);
  }

  void add_terms(int row, const Expression& cost, const std::vector<Constraint>& constraints,
                 const Vector& multipliers, std::optional<int> boundary) {
    if (cost.constant() && constraints.empty()) {
      return;
    }
    std::vector<Expression> residuals;
    residuals.reserve(constraints.size());
    for (const Constraint& constraint : constraints) {
      residuals.push_back(constraint.residual);
    }
    const Vector values = values_at_row(subject_, row, residuals);
    PointTerm term{row, subject_.sign() * cost};
    for (std::size_t j = 0; j < constraints.size(); ++j) {
      term.lagrangian = term.lagrangian + multipliers[j] * residuals[j];
      result_.promises.slack -= multipliers[j] * values[j];
      if (constraints[j].equality || is_active(row, residuals[j], values[j])) {
        term.active.push_back(residuals[j]);
      }
    }
    add(std::move(term), boundary);
  }

  bool is_active(int row, const Expression& residual, double value) const {
    const Vector slopes = slopes_of(row, residual);
    double distance = 0;
    for (std::size_t i = 0; i + 1 < slopes.size(); ++i) {
      distance += std::abs(slopes[i]) * subject_.distance(variables_[i]);
    }
    return -value <= std::max(active_slack, subject_.tolerance) * distance;
  }

  Vector slopes_of(int row, const Expression& expression) const {
    const Problem& problem = subject_.problem(schedule_.phase_of(row));
    return values_at_row(
        subject_, row, gradient(referee::through_algebraics(problem, {expression})[0], variables_));
  }

  void add(PointTerm term, std::optional<int> boundary) {
    const Vector slopes = slopes_of(term.row, term.lagrangian);
    auto slope = slopes.begin();
    for (Vector* sums : {&adjoints_.costates, &adjoints_.parameters}) {
      for (double& sum : *sums) {
        sum += *slope++;
      }
    }
    if (boundary) {
      adjoints_.boundaries[*boundary] += *slope;
    }
    result_.points.push_back(std::move(term));
  }

  const Subject& subject_;
  const NormalForm& form_;
  const referee::Schedule& schedule_;
  const Multipliers& multipliers_;
  Adjoints& adjoints_;
  FirstOrder& result_;
  std::vector<Symbol> variables_;
  std::size_t inner_;   ///< how many inner times are still to come
  std::size_t reading_; ///< and readings
};

FreeVariable free_variable(const Subject& subject, Symbol symbol, const Variable& variable,
                           double value, double slope) {
  return {symbol, slope, value - variable.lower, variable.upper - value, subject.distance(symbol)};
}

/// The parameters in order, and then the free initial states.
std::vector<FreeVariable> free_variables(const Subject& subject, const Adjoints& adjoints) {
  const Problem& first = subject.problem(0);
  std::vector<FreeVariable> all;
  all.reserve(first.parameters.size());
  for (int i = 0; i < first.parameter_count(); ++i) {
    all.push_back(free_variable(subject, {SymbolKind::parameter, i}, first.parameters[i],
                                subject.parameters()[i], adjoints.parameters[i]));
  }
  for (int k = 0; k <= subject.form.phase_count(); ++k) {
    if (const auto symbol =
            as_symbol(k == 0 ? initial_time_of(first) : subject.problem(k - 1).final_time)) {
      all[symbol->index].slope += adjoints.boundaries[k];
      all[symbol->index].is_time = true;
    }
  }
  // A first phase that starts with a jump does not bound the values before it.
  const bool bounded = subject.form.phases[0].jump.empty();
  for (int i = 0; i < subject.form.own_states; ++i) {
    const State& state = first.states[i];
    if (!state.initial && !state.initial_expression) {
      all.push_back(free_variable(subject, {SymbolKind::state, i},
                                  bounded ? Variable(state) : Variable(),
                                  subject.path(0).states[0][i], adjoints.costates[i]));
    }
  }
  return all;
}

double promised_gain(const FreeVariable& variable) {
  return std::abs(variable.slope) *
         std::clamp(variable.room(), 0.0, free_reach * variable.distance);
}

/// Times must keep their order, but two that coincide may still move together.
double free_gains(const Subject& subject, std::vector<FreeVariable> variables) {
  double gain = 0;
  const std::vector<FreeVariable> unordered = variables;
  for (const KeyedRelation& order : subject.form.order) {
    const auto early = as_symbol(order.relation.left);
    const auto late = as_symbol(order.relation.right);
    const double between = time_at(order.relation.right, subject.parameters()) -
                           time_at(order.relation.left, subject.parameters());
    if (early) {
      variables[early->index].room_above = std::min(variables[early->index].room_above, between);
    }
    if (late) {
      variables[late->index].room_below = std::min(variables[late->index].room_below, between);
    }
    if (early && late && between < active_slack * subject.horizon()) {
      FreeVariable both = unordered[early->index];
      both.slope += unordered[late->index].slope;
      both.room_above = std::min(both.room_above, unordered[late->index].room_above);
      gain += promised_gain(both);
    }
  }
  for (const FreeVariable& variable : variables) {
    gain += promised_gain(variable);
  }
  return gain;
}

} // namespace

std::vector<Symbol> point_variables(const Problem& problem) {
  std::vector<Symbol> variables = symbols(SymbolKind::state, problem.state_count());
  for (const Symbol parameter : symbols(SymbolKind::parameter, problem.parameter_count())) {
    variables.push_back(parameter);
  }
  return variables;
}

Vector values_at_row(const Subject& subject, int row, const std::vector<Expression>& expressions) {
  const int phase = subject.schedule().phase_of(row);
  const Trajectory& path = subject.path(phase);
  const int node = subject.examination.details.path_rows[row];
  return referee::evaluate_at(
      subject.problem(phase), subject.parameters(), referee::interval_at(path, node),
      {path.states[node], path.states[node] + path.states.columns()}, expressions);
}

std::optional<FirstOrder> first_order(const Subject& subject, const Multipliers& multipliers,
                                      const SweepSettings& settings) {
  const Problem& first = subject.problem(0);
  Adjoints adjoints{Vector(first.states.size()), Vector(first.parameters.size()),
                    Vector(subject.form.phases.size() + 1)};
  FirstOrder result;
  result.extremals.resize(subject.form.phases.size());
  PointTermAdder adder(subject, multipliers, adjoints, result);
  for (int phase = subject.form.phase_count() - 1; phase >= 0; --phase) {
    auto extremal = sweep_phase(subject, phase, multipliers.phases[phase], settings, adjoints,
                                result.promises, std::ref(adder));
    if (!extremal) {
      return {};
    }
    result.extremals[phase] = std::move(*extremal);
  }
  result.free = free_variables(subject, adjoints);
  const Promises& promises = result.promises;
  // An answer that leans on the tolerance has a negative slack, which must not pay for an excess.
  result.gap = promises.excess + std::max(0.0, promises.slack) + promises.defects +
               free_gains(subject, result.free);
  return std::isfinite(result.gap + promises.slack) ? std::optional(std::move(result))
                                                    : std::nullopt;
}

} // namespace ocbench::optimality
