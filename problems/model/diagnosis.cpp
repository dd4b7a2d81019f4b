#include "model/diagnosis.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "expression/function.hpp"
#include "expression/graph.hpp"
#include "expression/print.hpp"
#include "model/keys.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Role = KeyedExpression::Role;

/// One of the problem's expressions, or a derivative of it.
struct Suspect {
  std::size_t source = 0; ///< among the keyed expressions
  std::vector<Symbol> by;
  Expression value;
};

/// The time and then the stage variables, in one row of a trajectory.
class RowValues {
public:
  RowValues(const Problem& problem, const Trajectory& trajectory)
      : trajectory_(trajectory), symbols_(stage_variables(problem)) {
    symbols_.insert(symbols_.begin(), Symbol{});
  }

  const std::vector<Symbol>& symbols() const { return symbols_; }

  double at(int row, Symbol symbol) const { return value_of(symbol, trajectory_, row); }

  Vector at(int row) const {
    Vector values;
    values.reserve(symbols_.size());
    for (const Symbol symbol : symbols_) {
      values.push_back(at(row, symbol));
    }
    return values;
  }

private:
  const Trajectory& trajectory_;
  std::vector<Symbol> symbols_;
};

std::vector<Expression> values_of(const std::vector<Suspect>& suspects) {
  std::vector<Expression> values;
  values.reserve(suspects.size());
  for (const Suspect& suspect : suspects) {
    values.push_back(suspect.value);
  }
  return values;
}

std::string word_for(double value) { return std::isnan(value) ? "NaN" : "infinite"; }

class Diagnosis {
public:
  Diagnosis(const NormalPhase& phase, const Trajectory& trajectory)
      : phase_(phase), problem_(phase.problem), trajectory_(trajectory),
        rows_(problem_, trajectory), expressions_(keyed_expressions(problem_)), printer_(problem_) {
  }

  std::optional<std::string> run(int order) {
    std::vector<Suspect> suspects;
    for (std::size_t i = 0; i < expressions_.size(); ++i) {
      suspects.push_back({i, {}, expressions_[i].value});
    }
    std::optional<std::string> finding = search(suspects);
    for (int done = 0; !finding && done < order; ++done) {
      suspects = derivatives_of(suspects);
      finding = search(suspects);
    }
    return finding;
  }

private:
  std::vector<Suspect> derivatives_of(const std::vector<Suspect>& suspects) const {
    const std::vector<Symbol> variables = stage_variables(problem_);
    std::vector<Suspect> derivatives;
    for (const SparseEntry& entry : jacobian(values_of(suspects), variables)) {
      Suspect suspect = suspects[entry.row];
      if (expressions_[suspect.source].role != Role::guess &&
          (suspect.by.empty() || suspect.by.back() <= variables[entry.column])) {
        suspect.by.push_back(variables[entry.column]);
        suspect.value = entry.value;
        derivatives.push_back(std::move(suspect));
      }
    }
    return derivatives;
  }

  /// A guess matters only where its value went into the trajectory.
  bool matters(const Suspect& suspect, int row, bool row_is_finite) const {
    const Role role = expressions_[suspect.source].role;
    const int own_row = role == Role::terminal ? trajectory_.rows() - 1 : 0;
    return role == Role::guess ? !row_is_finite
                               : row_is_finite && (role == Role::stage || row == own_row);
  }

  std::optional<std::string> search(const std::vector<Suspect>& suspects) const {
    const auto non_finite = [](double value) { return !std::isfinite(value); };
    Function function(rows_.symbols(), values_of(suspects), Backend::interpreter);
    Vector outputs(suspects.size());
    for (int row = 0; row < trajectory_.rows(); ++row) {
      const Vector inputs = rows_.at(row);
      const auto bad_input = std::find_if(inputs.begin(), inputs.end(), non_finite);
      function(inputs.data(), outputs.data());
      for (std::size_t i = 0; i < suspects.size(); ++i) {
        if (non_finite(outputs[i]) && matters(suspects[i], row, bad_input == inputs.end())) {
          return describe(suspects[i], outputs[i], row);
        }
      }
      if (bad_input != inputs.end()) {
        return fmt::format("{} is {} at t = {:g}",
                           name_of(rows_.symbols()[bad_input - inputs.begin()]),
                           word_for(*bad_input), trajectory_.times[row]);
      }
    }
    return std::nullopt;
  }

  std::string name_of(Symbol symbol) const { return printer_.text(to_expression(symbol)); }

  std::string quoted(const std::string& key, const Expression& value) const {
    const auto written = problem_.texts.find(key);
    return fmt::format(
        "{} = \"{}\"", phase_.key_in_file(key),
        excerpt(written == problem_.texts.end() ? printer_.text(value) : written->second, 200));
  }

  std::string describe(const Suspect& suspect, double value, int row) const {
    const KeyedExpression& source = expressions_[suspect.source];
    std::string subject = quoted(source.key, source.value);
    if (!suspect.by.empty()) {
      std::string by = name_of(suspect.by[0]);
      by += suspect.by.back() == suspect.by[0] ? "" : " and " + name_of(suspect.by.back());
      subject = fmt::format("the {}derivative of {} with respect to {}",
                            suspect.by.size() > 1 ? "second " : "", subject, by);
    }
    return fmt::format("{} is {} at t = {:g}{}{}", subject, word_for(value), trajectory_.times[row],
                       values_in(source.value, row), origin_of(suspect, row));
  }

  std::string values_in(const Expression& expression, int row) const {
    constexpr int most_shown = 12;
    std::string text;
    int count = 0;
    for (const Symbol symbol : symbols_in({expression})) {
      if (symbol.kind != SymbolKind::time && count++ < most_shown) {
        text += fmt::format("{}{} = {:g}", text.empty() ? ", where " : ", ", name_of(symbol),
                            rows_.at(row, symbol));
      }
    }
    return count > most_shown ? text + ", ..." : text;
  }

  /// The innermost definition that has the same fault, if the expression uses one.
  std::string origin_of(const Suspect& suspect, int row) const {
    std::vector<Expression> all = {expressions_[suspect.source].value};
    const auto own_vertices = static_cast<int>(Graph(all).vertices.size());
    for (const Definition& definition : problem_.definitions) {
      all.push_back(definition.value);
    }
    const Graph graph(all);
    for (const Symbol variable : suspect.by) {
      std::vector<Expression> derivatives(all.size());
      for (const SparseEntry& entry : jacobian(all, {variable})) {
        derivatives[entry.row] = entry.value;
      }
      all = std::move(derivatives);
    }
    const Vector values = evaluate(all, [&](Symbol symbol) { return rows_.at(row, symbol); });
    for (std::size_t i = 1; i < all.size(); ++i) {
      const Definition& definition = problem_.definitions[i - 1];
      if (!std::isfinite(values[i]) && graph.roots[i] < own_vertices) {
        return "; it starts in " + quoted("definitions." + definition.name, definition.value);
      }
    }
    return "";
  }

  const NormalPhase& phase_;
  const Problem& problem_;
  const Trajectory& trajectory_;
  RowValues rows_;
  std::vector<KeyedExpression> expressions_;
  Printer printer_;
};

/// The rows of one phase, with the guesses for its added states. Of two rows at a boundary, the
/// first ends a phase and the second starts the next.
Trajectory rows_of_phase(const NormalForm& form, int phase, const Trajectory& trajectory) {
  const Vector boundaries = phase_boundaries(form, trajectory.parameters);
  const Vector& times = trajectory.times;
  auto first = std::upper_bound(times.begin(), times.end(), boundaries[phase]);
  auto last = std::lower_bound(first, times.end(), boundaries[phase + 1]);
  first -= first - times.begin() > 1 && first[-1] == first[-2] ? 1 : 0;
  last += last != times.end() && *last == boundaries[phase + 1] ? 1 : 0;
  first = phase == 0 ? times.begin() : first;
  last = phase == form.phase_count() - 1 ? times.end() : last;
  Trajectory part = guessed_trajectory(form, phase, Vector(first, last));
  part.parameters = trajectory.parameters;
  for (int row = 0; row < part.rows(); ++row) {
    const int source = row + static_cast<int>(first - times.begin());
    std::copy_n(trajectory.states[source], form.own_states, part.states[row]);
    std::copy_n(trajectory.controls[source], part.controls.columns(), part.controls[row]);
  }
  return part;
}

} // namespace

std::optional<std::string> find_non_finite(const Problem& problem, const Trajectory& trajectory,
                                           int order) {
  const auto complete = [&](const Matrix& matrix, int columns) {
    return columns == 0 || (matrix.rows() == trajectory.rows() && matrix.columns() == columns);
  };
  if (!complete(trajectory.states, problem.state_count()) ||
      !complete(trajectory.controls, problem.control_count()) ||
      trajectory.parameters.size() != problem.parameters.size()) {
    return std::nullopt;
  }
  const NormalForm form = normal_form(problem);
  if (is_plain(problem)) {
    return Diagnosis(form.phases[0], trajectory).run(order);
  }
  for (int phase = 0; phase < form.phase_count(); ++phase) {
    const Trajectory part = rows_of_phase(form, phase, trajectory);
    if (auto finding = Diagnosis(form.phases[phase], part).run(order)) {
      return finding;
    }
  }
  return std::nullopt;
}

} // namespace ocbench
