#include "referee/row_errors.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "model/standard_form.hpp"
#include "model/switches.hpp"

namespace ocbench::referee {
namespace {

/// A returned state counts as held still if it moves less than this part of its error.
constexpr double held_motion = 1e-2;
/// An argument this part of a table's width beyond its end is still on it.
constexpr double table_slack = 1e-6;

void check_bounds(const Variable& variable, const VariableDivisors& divisors, double value,
                  std::optional<double> time, Violation& worst) {
  worst.offer((value - variable.upper) / divisors.upper, time, {value, variable.upper},
              [&] { return bound_name(variable, true); });
  worst.offer((variable.lower - value) / divisors.lower, time, {value, variable.lower},
              [&] { return bound_name(variable, false); });
}

class RowChecker {
public:
  RowChecker(const NormalForm& form, const Schedule& schedule, Replay& replay)
      : form_(form), schedule_(schedule), answer_(schedule.trajectory), replay_(replay),
        worst_(replay.worst) {}

  void check_phase(int phase) {
    const Problem& problem = form_.phases[phase].problem;
    const ErrorScales& scales = replay_.scales.phases[phase];
    const int last = schedule_.first_rows[phase + 1] - 1;
    for (int i = 0; i < form_.own_states; ++i) {
      const State& state = problem.states[i];
      const auto check_end = [&](const char* end, int row, const Miss& miss) {
        worst_.offer(
            std::abs(miss.reached - miss.wanted) / scales.states[i].ends, answer_.times[row], miss,
            [&] { return fmt::format("{} value {} = {:.9g}", end, state.name, miss.wanted); });
      };
      if (state.initial && !std::isnan(answer_.states[0][i]) && !schedule_.at_jump[0]) {
        check_end("initial", 0, {answer_.states[0][i], *state.initial});
      }
      if (state.final) {
        check_end("final", last, {replayed(last, i), *state.final});
      }
    }
    // Controls are linear between rows, so their extremes are at the rows.
    for (int i = 0; i < problem.control_count(); ++i) {
      const auto is_this = [&](const Problem::Algebraic& each) { return each.control == i; };
      if (std::none_of(problem.algebraics.begin(), problem.algebraics.end(), is_this) &&
          (form_.phase_count() == 1 || schedule_.boundaries[phase] < answer_.times[last])) {
        for (int row = schedule_.first_rows[phase]; row <= last; ++row) {
          check_bounds(problem.controls[i], scales.controls[i], answer_.controls[row][i],
                       answer_.times[row], worst_);
        }
      }
    }
  }

  void check_returned_state(int i) {
    const State& state = form_.phases[0].problem.states[i];
    Peak departure;
    double low = infinity;
    double high = -infinity;
    for (int row = 0; row < answer_.rows(); ++row) {
      const double returned = answer_.states[row][i];
      const double nearest = nearest_replayed(row, i);
      if (row > 0 || !state.initial || schedule_.at_jump[0]) {
        departure.offer(std::abs(returned - nearest), answer_.times[row], {nearest, returned});
      }
      low = std::min(low, returned);
      high = std::max(high, returned);
    }
    // Where the answer holds a state still, the replay's motion is only the error to be measured.
    const auto& final = form_.phases.back().problem.states[i].final;
    const bool travels = state.initial && final && *state.initial != *final;
    const bool held = !travels && high - low <= held_motion * departure.value;
    const double motion = replay_.scales.phases[0].states[i].motion;
    worst_.offer(departure, held ? std::max(state.scale, motion) : motion,
                 [&] { return fmt::format("returned state {} off its replay", state.name); });
  }

  void check_parameters() {
    const Problem& problem = form_.phases[0].problem;
    for (int i = 0; i < problem.parameter_count(); ++i) {
      check_bounds(problem.parameters[i], replay_.scales.phases[0].parameters[i],
                   answer_.parameters[i], {}, worst_);
    }
    const double horizon = answer_.times.back() - answer_.times.front();
    for (const KeyedRelation& order : form_.order) {
      const Miss miss{time_at(order.relation.left, answer_.parameters),
                      time_at(order.relation.right, answer_.parameters)};
      if (miss.reached > miss.wanted) {
        worst_.offer((miss.reached - miss.wanted) / horizon, {}, miss,
                     [&] { return "order of times " + order.text; });
      }
    }
  }

private:
  double replayed(int row, int state) const {
    return replay_.paths[schedule_.phase_of(row)].states[replay_.path_rows[row]][state];
  }

  /// At the time of a jump, a row may give the value on either side.
  double nearest_replayed(int row, int state) const {
    double nearest = replayed(row, state);
    if (schedule_.at_jump[row]) {
      const double returned = answer_.states[row][state];
      const auto [first, last] =
          std::equal_range(answer_.times.begin(), answer_.times.end(), answer_.times[row]);
      for (auto time = first; time != last; ++time) {
        const double other = replayed(static_cast<int>(time - answer_.times.begin()), state);
        nearest = std::abs(other - returned) < std::abs(nearest - returned) ? other : nearest;
      }
    }
    return nearest;
  }

  const NormalForm& form_;
  const Schedule& schedule_;
  const Trajectory& answer_;
  const Replay& replay_;
  Violation& worst_;
};

} // namespace

void check_rows(const NormalForm& form, const Schedule& schedule, Replay& replay) {
  RowChecker checker(form, schedule, replay);
  for (int phase = 0; phase < form.phase_count(); ++phase) {
    in_phase(form.phases[phase], replay.worst, [&] { checker.check_phase(phase); });
  }
  for (int i = 0; i < form.own_states; ++i) {
    checker.check_returned_state(i);
  }
  checker.check_parameters();
}

std::string beyond_tables(const NormalForm& form, const Replay& replay) {
  std::map<std::string, std::pair<double, std::string>> farthest; // by table
  for (int phase = 0; phase < form.phase_count(); ++phase) {
    const Problem& problem = form.phases[phase].problem;
    const Trajectory& path = replay.paths[phase];
    const auto look = [&](const std::vector<Expression>& expressions, int first_row) {
      const auto arguments =
          has_switches(expressions) ? table_arguments(expressions) : std::vector<TableArgument>();
      if (arguments.empty()) {
        return;
      }
      std::vector<Expression> outputs(arguments.size());
      std::transform(arguments.begin(), arguments.end(), outputs.begin(),
                     [](const TableArgument& argument) { return argument.value; });
      Evaluator evaluator(problem, path.parameters, problem.state_count(), outputs);
      Vector values(arguments.size());
      for (int row = first_row; row < path.rows(); ++row) {
        evaluator(interval_at(path, row), 0, path.states[row], values.data());
        for (std::size_t k = 0; k < arguments.size(); ++k) {
          const TableArgument& table = arguments[k];
          const double above = table.stepped ? 0 : values[k] - table.last;
          const double beyond =
              std::max(table.first - values[k], above) / (table.last - table.first);
          if (beyond > table_slack && beyond > farthest[table.table].first) {
            farthest[table.table] = {
                beyond, fmt::format("{} at {:.6g} (its knots run from {:.6g} to {:.6g})",
                                    table.table, values[k], table.first, table.last)};
          }
        }
      }
    };
    look(stage_expressions(problem), 0);
    std::vector<Expression> at_end{problem.terminal_cost};
    for (const Relation& relation : problem.terminal) {
      at_end.push_back(relation.left - relation.right);
    }
    look(at_end, path.rows() - 1);
  }
  std::string text;
  for (const auto& [name, use] : farthest) {
    text += (text.empty() ? "the answer goes beyond a table's ends: " : ", ") + use.second;
  }
  return text;
}

} // namespace ocbench::referee
