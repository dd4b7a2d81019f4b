#include "model/guess.hpp"

#include <algorithm>

#include "expression/function.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

/// Points in each phase for the rough value of an integral at the guess.
constexpr int integral_guess_points = 16;

/// Keeps a NaN, so that a bad guess is reported and not hidden.
double inside(const Variable& variable, double value) {
  return std::min(std::max(value, variable.lower), variable.upper);
}

/// Spreads the free boundaries that have no usable guess evenly between those that are known.
void order_boundaries(const Problem& problem, Vector& values) {
  const std::vector<Expression> boundaries = boundaries_of(problem);
  const auto count = static_cast<int>(boundaries.size());
  const auto named = named_times(problem);
  const auto time = [&](int i) { return time_at(boundaries[i], values); };
  const auto set = [&](int i, double value) {
    const int index = boundaries[i].node().symbol.index;
    values[index] = inside(problem.parameters[index], value);
  };
  Vector next_fixed(count + 1, infinity);
  for (int i = count - 1; i >= 0; --i) {
    next_fixed[i] = boundaries[i].constant().value_or(next_fixed[i + 1]);
  }
  const double latest_start = std::min(next_fixed[1], named ? named->first : infinity);
  if (!boundaries[0].constant() && !(time(0) < next_fixed[1] && time(0) <= latest_start)) {
    set(0, latest_start - 1);
  }
  for (int known = 0, i = 1; i < count; ++i) {
    const auto symbol = as_symbol(boundaries[i]);
    const bool repeats = symbol && symbol == as_symbol(boundaries[known]);
    if (symbol && i == count - 1) {
      if (!(time(i) > time(known)) && !repeats) {
        set(i, time(known) + (i - known));
      }
      set(i, std::max(time(i), named ? named->last : -infinity));
    } else if (symbol && !repeats &&
               !(problem.parameters[symbol->index].guess && time(known) < time(i) &&
                 time(i) < next_fixed[i])) {
      continue;
    }
    for (int j = known + 1; j < i; ++j) {
      set(j, time(known) + (time(i) - time(known)) * (j - known) / (i - known));
    }
    known = i;
  }
}

/// A value that a state is known to have, and when.
struct Anchor {
  double time = 0;
  Expression value;
};

std::optional<Anchor> initial_anchor(const State& state, double time) {
  if (state.initial) {
    return Anchor{time, *state.initial};
  }
  const bool known =
      state.initial_expression && !depends_on(*state.initial_expression, SymbolKind::state);
  return known ? std::optional(Anchor{time, *state.initial_expression}) : std::nullopt;
}

Expression line_between(const std::optional<Anchor>& before, const std::optional<Anchor>& after) {
  if (!before || !after || before->time == after->time) {
    return before ? before->value : after ? after->value : Expression();
  }
  return before->value + (after->value - before->value) *
                             ((Expression::time() - before->time) / (after->time - before->time));
}

/// `formulas` has the states' guesses, and gets those of the controls.
Trajectory sampled(const Problem& problem, std::vector<Expression> formulas,
                   const Vector& parameters, const Vector& times) {
  const int rows = static_cast<int>(times.size());
  const int states = problem.state_count();
  Trajectory guess{times, Matrix(rows, states), Matrix(rows, problem.control_count()), Matrix(),
                   parameters};
  for (const Variable& control : problem.controls) {
    formulas.push_back(control.guess.value_or(0));
  }
  auto inputs = symbols(SymbolKind::parameter, problem.parameter_count());
  inputs.push_back({SymbolKind::time, 0});
  Function function(inputs, formulas, Backend::interpreter);

  Vector point = guess.parameters;
  point.push_back(0);
  Vector values(formulas.size());
  for (int row = 0; row < rows; ++row) {
    point.back() = times[row];
    function(point.data(), values.data());
    for (int i = 0; i < states; ++i) {
      guess.states[row][i] = inside(problem.states[i], values[i]);
    }
    for (int i = 0; i < problem.control_count(); ++i) {
      guess.controls[row][i] = inside(problem.controls[i], values[states + i]);
    }
  }
  return guess;
}

class PhaseGuesser {
public:
  explicit PhaseGuesser(const NormalForm& form) : form_(form) {
    // The normal form has put usable guesses into the parameters that are times.
    for (const Variable& parameter : form.phases[0].problem.parameters) {
      parameters_.push_back(inside(parameter, parameter.guess.value_or(0).constant().value_or(0)));
    }
    if (form.phase_count() == 1) {
      parameters_ = guessed_parameters(form.phases[0].problem);
    }
    boundaries_ = phase_boundaries(form, parameters_);
  }

  /// With zeros for the added states.
  Trajectory own(int phase, const Vector& times) const {
    const Problem& problem = form_.phases[phase].problem;
    std::vector<Expression> formulas(problem.states.size());
    for (int i = 0; i < form_.own_states; ++i) {
      formulas[i] = problem.states[i].guess ? *problem.states[i].guess : straight(phase, i);
    }
    return sampled(problem, formulas, parameters_, times);
  }

  /// A carried value is that of the own states' guess, and an integral grows evenly to its own.
  void fill_added_states(Trajectory& guess) const {
    const Problem& first = form_.phases[0].problem;
    for (int i = form_.own_states; i < first.state_count(); ++i) {
      const State& state = first.states[i];
      const double start =
          state.initial_expression ? value_at(*state.initial_expression, 0, boundaries_[0]) : 0;
      const double rise = integral_of(i) / (boundaries_.back() - boundaries_[0]);
      const Anchor store = store_of(i);
      for (int row = 0; row < guess.rows(); ++row) {
        const double time = guess.times[row];
        guess.states[row][i] = start + (rise == 0 ? 0 : rise * (time - boundaries_[0])) +
                               (time >= store.time ? store.value.node().value : 0);
      }
    }
  }

private:
  Expression straight(int phase, int state) const {
    std::optional<Anchor> before =
        initial_anchor(form_.phases[0].problem.states[state], boundaries_[0]);
    for (int i = 0; i < form_.phase_count(); ++i) {
      if (const auto final = form_.phases[i].problem.states[state].final) {
        const Anchor anchor{boundaries_[i + 1], *final};
        if (i >= phase) {
          return line_between(before, anchor);
        }
        before = anchor;
      }
    }
    return line_between(before, std::nullopt);
  }

  double value_at(const Expression& expression, int phase, double time) const {
    return value_in_row(expression, own(phase, {time}), 0);
  }

  static double value_in_row(const Expression& expression, const Trajectory& guess, int row) {
    return evaluate({expression}, [&](Symbol symbol) { return value_of(symbol, guess, row); })[0];
  }

  double integral_of(int state) const {
    double sum = 0;
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      const Expression& rate = form_.phases[phase].problem.states[state].rate;
      if (is_zero(rate)) {
        continue;
      }
      const double step = (boundaries_[phase + 1] - boundaries_[phase]) / integral_guess_points;
      Vector times(integral_guess_points);
      for (int i = 0; i < integral_guess_points; ++i) {
        times[i] = boundaries_[phase] + (i + 0.5) * step;
      }
      const Trajectory guess = own(phase, times);
      for (int row = 0; row < guess.rows(); ++row) {
        sum += step * value_in_row(rate, guess, row);
      }
    }
    return sum;
  }

  /// When an added state jumps to the value that it carries, and that value.
  Anchor store_of(int state) const {
    const auto stores = [&](const std::vector<Expression>& jump) {
      return !jump.empty() && as_symbol(jump[state]) != Symbol{SymbolKind::state, state};
    };
    for (const InnerTime& inner : form_.inner_times) {
      if (stores(inner.terms[0].jump)) {
        const int phase = phase_at(boundaries_, inner.time);
        return {inner.time, value_at(inner.in_phase(phase).jump[state], phase, inner.time)};
      }
    }
    for (int phase = 1; phase < form_.phase_count(); ++phase) {
      if (const auto& jump = form_.phases[phase].jump; stores(jump)) {
        return {boundaries_[phase], value_at(jump[state], phase - 1, boundaries_[phase])};
      }
    }
    return {infinity};
  }

  const NormalForm& form_;
  Vector parameters_;
  Vector boundaries_;
};

Trajectory guessed_through_phases(const Problem& problem, const Vector& times) {
  const NormalForm form = normal_form(problem);
  const PhaseGuesser guesser(form);
  Trajectory guess{times, Matrix(0, problem.state_count()), Matrix(0, problem.control_count()),
                   Matrix(), guessed_parameters(problem)};
  const Vector boundaries = phase_boundaries(form, guess.parameters);
  for (auto first = times.begin(); first != times.end();) {
    const int phase = phase_at(boundaries, *first);
    const auto last = std::find_if(
        first, times.end(), [&](double time) { return phase_at(boundaries, time) != phase; });
    const Trajectory part = guesser.own(phase, Vector(first, last));
    for (int row = 0; row < part.rows(); ++row) {
      guess.states.append_row(part.states[row]);
      guess.controls.append_row(part.controls[row]);
    }
    first = last;
  }
  return guess;
}

} // namespace

Vector guessed_parameters(const Problem& problem) {
  Vector values;
  for (const Variable& parameter : problem.parameters) {
    values.push_back(inside(parameter, parameter.guess.value_or(0).constant().value_or(0)));
  }
  if (!values.empty()) {
    order_boundaries(problem, values);
  }
  return values;
}

Trajectory guessed_trajectory(const Problem& problem, const Vector& times) {
  if (!problem.phases.empty() || !problem.replaceables.empty()) {
    return guessed_through_phases(problem, times);
  }
  const Vector parameters = guessed_parameters(problem);
  const double start = initial_time_at(problem, parameters);
  const double end = final_time_at(problem, parameters);
  std::vector<Expression> formulas;
  for (const State& state : problem.states) {
    const auto final = state.final ? std::optional(Anchor{end, *state.final}) : std::nullopt;
    formulas.push_back(state.guess ? *state.guess
                                   : line_between(initial_anchor(state, start), final));
  }
  return sampled(problem, formulas, parameters, times);
}

Trajectory guessed_trajectory(const NormalForm& form, int phase, const Vector& times) {
  const PhaseGuesser guesser(form);
  Trajectory guess = guesser.own(phase, times);
  guesser.fill_added_states(guess);
  return guess;
}

} // namespace ocbench
