#include "cli/problem_description.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "cli/record_text.hpp"
#include "expression/interpolant.hpp"
#include "expression/print.hpp"
#include "model/features.hpp"
#include "model/standard_form.hpp"
#include "report/words.hpp"
#include "runner/problem_json.hpp"
#include "runner/selection.hpp"
#include "runner/traits.hpp"

namespace ocbench {
namespace {

using Lines = std::vector<std::string>;

std::string variable_line(std::string head, Lines facts, const Variable& variable,
                          const Printer& printer) {
  if (variable.lower > -infinity) {
    facts.push_back(fmt::format("at least {:.10g}", variable.lower));
  }
  if (variable.upper < infinity) {
    facts.push_back(fmt::format("at most {:.10g}", variable.upper));
  }
  if (variable.guess) {
    facts.push_back("guess " + printer.text(*variable.guess));
  }
  if (variable.scale != 1) {
    facts.push_back(fmt::format("scale {:g}", variable.scale));
  }
  return facts.empty() ? std::move(head) : fmt::format("{}   ({})", head, join(facts));
}

std::string state_line(const State& state, const Printer& printer) {
  Lines facts{state.initial              ? fmt::format("from {:.10g}", *state.initial)
              : state.initial_expression ? "from " + printer.text(*state.initial_expression)
                                         : "free start"};
  if (state.final) {
    facts.push_back(fmt::format("to {:.10g}", *state.final));
  }
  return variable_line(fmt::format("{}' = {}", state.name, printer.text(state.rate)), facts, state,
                       printer);
}

std::string cost_line(const Problem& problem, const Printer& printer) {
  Lines terms;
  if (!is_zero(problem.terminal_cost)) {
    terms.push_back(printer.text(problem.terminal_cost) + " at the end");
  }
  if (!is_zero(problem.running_cost)) {
    terms.push_back("the integral of " + printer.text(problem.running_cost));
  }
  if (!problem.measurements.empty()) {
    terms.emplace_back("the weighted squares of the misfits to the readings");
  }
  if (std::any_of(problem.phases.begin(), problem.phases.end(), [](const Problem::Phase& phase) {
        return phase.running_cost || !is_zero(phase.terminal_cost);
      })) {
    terms.emplace_back("the phases' costs below");
  }
  if (terms.empty()) {
    terms.emplace_back("0 at the end");
  }
  return join(terms, ", plus ");
}

std::string time_text(const Expression& time, const Printer& printer) {
  return time.constant() ? fmt::format("{:.10g}", time.node().value) : printer.text(time);
}

std::string table_line(const Interpolant* table) {
  Lines axes;
  for (int i = 0; i < table->arguments(); ++i) {
    const Vector& knots = table->axes[i].knots;
    axes.push_back(
        fmt::format("{} knots from {:.10g} to {:.10g}", knots.size(), knots.front(), knots.back()));
  }
  return fmt::format("{}   ({}, {})", table->name,
                     interpolation_names[static_cast<int>(table->interpolation)],
                     join(axes, " by "));
}

std::string measurement_line(const Problem::Measurement& measurement) {
  const auto [first, last] =
      std::minmax_element(measurement.times.begin(), measurement.times.end());
  return measurement.times.empty()
             ? measurement.name
             : fmt::format("{}   ({} from t = {:.10g} to {:.10g}, weight {:g})", measurement.name,
                           measurement.times.size(), *first, *last, measurement.weight);
}

std::string change_line(const std::string& name, const Problem::Change& change,
                        const Printer& printer) {
  Lines facts;
  const auto add = [&](std::string_view words, std::optional<double> number) {
    if (number) {
      facts.push_back(fmt::format("{} {:.10g}", words, *number));
    }
  };
  add("to", change.final);
  add("at least", change.lower);
  add("at most", change.upper);
  if (change.guess) {
    facts.push_back("guess " + printer.text(*change.guess));
  }
  add("scale", change.scale);
  const std::string head = change.rate       ? name + "' = " + printer.text(*change.rate)
                           : change.equation ? name + ": " + printer.text(*change.equation)
                                             : name;
  return facts.empty() ? head : fmt::format("{}   ({})", head, join(facts));
}

/// A label beside the first of some lines, one for each item.
template <class Items, class Describe>
std::string section(const std::string& label, const Items& items, const Describe& describe) {
  std::string text;
  for (const auto& item : items) {
    text += labelled(text.empty() ? label : "", describe(item));
  }
  return text;
}

/// What a phase changes or adds.
std::string phase_text(const Problem& problem, std::size_t index, const Printer& printer) {
  const Problem::Phase& phase = problem.phases[index];
  const std::vector<Expression> boundaries = boundaries_of(problem);
  const auto relation = [&](const Relation& one) { return printer.text(one); };
  const auto changes = [&](const auto& variables) {
    return [&](const auto& entry) {
      return change_line(variables[entry.first].name, entry.second, printer);
    };
  };
  const auto values = [&](const auto& named, std::string_view mark) {
    return [&, mark](const auto& entry) {
      return fmt::format("{} {} {}", named[entry.first].name, mark, printer.text(entry.second));
    };
  };
  return "\n" +
         labelled("phase", fmt::format("{}, from {} to {}", phase.name,
                                       time_text(boundaries[index], printer),
                                       time_text(boundaries[index + 1], printer))) +
         section("at its start", phase.jump, values(problem.states, "becomes")) +
         section("states", phase.states, changes(problem.states)) +
         section("controls", phase.controls, changes(problem.controls)) +
         labelled("running cost", phase.running_cost ? printer.text(*phase.running_cost) : "") +
         labelled("cost at its end",
                  is_zero(phase.terminal_cost) ? "" : printer.text(phase.terminal_cost)) +
         section("throughout", phase.path, relation) +
         section("at its end", phase.terminal, relation) +
         section("where", phase.replaceables, values(problem.replaceables, "="));
}

} // namespace

Json::Members ProblemFacts::summary() const {
  const auto optimum = optimum_for(problem, {});
  return {{"name", problem.name},
          {"title", problem.title},
          {"source", problem.source},
          {"collection", collection.empty() ? Json() : Json(collection)},
          {"traits", Json::array(traits_of(problem))},
          {"reference_cost", optimum ? Json(optimum->cost) : Json()}};
}

Json ProblemFacts::json() const {
  Json::Members members = summary();
  for (auto& member : problem_members(problem)) {
    members.push_back(std::move(member));
  }
  return Json::tall_object(members);
}

std::string ProblemFacts::text() const {
  const Printer printer(problem);
  const auto optimum = optimum_for(problem, {});
  const auto variable = [&](const Variable& one) {
    return variable_line(one.name, {}, one, printer);
  };
  const auto relation = [&](const Relation& one) { return printer.text(one); };
  const auto algebraic = [&](const Problem::Algebraic& one) {
    const Variable& unknown = problem.controls[one.control];
    return variable_line(unknown.name + ": " + printer.text(one.equation), {}, unknown, printer);
  };
  std::vector<Variable> controls;
  const std::vector<bool> is_algebraic = algebraic_flags(problem);
  for (int i = 0; i < problem.control_count(); ++i) {
    if (!is_algebraic[i]) {
      controls.push_back(problem.controls[i]);
    }
  }
  std::vector<Definition> definitions = problem.replaceables;
  definitions.insert(definitions.end(), problem.definitions.begin(), problem.definitions.end());
  std::string phases;
  for (std::size_t i = 0; i < problem.phases.size(); ++i) {
    phases += phase_text(problem, i, printer);
  }
  return labelled("problem", problem.name) + labelled("title", problem.title) +
         labelled("source", problem.source) + labelled("collection", collection) +
         labelled("traits", join(traits_of(problem))) +
         labelled("true optimum", optimum ? fmt::format("{:.12g} (uncertainty {:.1g})",
                                                        optimum->cost, optimum->uncertainty)
                                          : "") +
         "\n" +
         labelled(problem.sense == Sense::minimize ? "minimize" : "maximize",
                  cost_line(problem, printer)) +
         labelled("time", fmt::format("from {} to {}", time_text(initial_time_of(problem), printer),
                                      printer.text(problem.final_time))) +
         section("states", problem.states,
                 [&](const State& state) { return state_line(state, printer); }) +
         section("controls", controls, variable) +
         section("algebraics", problem.algebraics, algebraic) +
         section("parameters", problem.parameters, variable) +
         section("at the start", problem.initial_constraints, relation) +
         section("at all times", problem.path, relation) +
         section("at the end", problem.terminal, relation) +
         section("readings", problem.measurements, measurement_line) +
         section("tables", tables_of(problem), table_line) +
         section("where", definitions,
                 [&](const Definition& definition) {
                   return fmt::format("{} = {}", definition.name, printer.text(definition.value));
                 }) +
         phases;
}

} // namespace ocbench
