#include "cli/problem_description.hpp"

#include <fmt/core.h>

#include "cli/record_text.hpp"
#include "expression/node.hpp"
#include "expression/print.hpp"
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
  Lines facts{state.initial ? fmt::format("from {:.10g}", *state.initial) : "free start"};
  if (state.final) {
    facts.push_back(fmt::format("to {:.10g}", *state.final));
  }
  return variable_line(fmt::format("{}' = {}", state.name, printer.text(state.rate)), facts, state,
                       printer);
}

std::string cost_line(const Problem& problem, const Printer& printer) {
  Lines terms;
  if (!is_zero(problem.terminal_cost) || is_zero(problem.running_cost)) {
    terms.push_back(printer.text(problem.terminal_cost) + " at the end");
  }
  if (!is_zero(problem.running_cost)) {
    terms.push_back("the integral of " + printer.text(problem.running_cost));
  }
  return join(terms, ", plus ");
}

/// A label beside the first of some lines, one for each item.
template <class Item, class Describe>
std::string section(const std::string& label, const std::vector<Item>& items,
                    const Describe& describe) {
  std::string text;
  for (const Item& item : items) {
    text += labelled(text.empty() ? label : "", describe(item));
  }
  return text;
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
  return labelled("problem", problem.name) + labelled("title", problem.title) +
         labelled("source", problem.source) + labelled("collection", collection) +
         labelled("traits", join(traits_of(problem))) +
         labelled("true optimum", optimum ? fmt::format("{:.12g} (uncertainty {:.1g})",
                                                        optimum->cost, optimum->uncertainty)
                                          : "") +
         "\n" +
         labelled(problem.sense == Sense::minimize ? "minimize" : "maximize",
                  cost_line(problem, printer)) +
         labelled("time", fmt::format("from {:.10g} to {}", problem.initial_time,
                                      printer.text(problem.final_time))) +
         section("states", problem.states,
                 [&](const State& state) { return state_line(state, printer); }) +
         section("controls", problem.controls, variable) +
         section("parameters", problem.parameters, variable) +
         section("at all times", problem.path, relation) +
         section("at the end", problem.terminal, relation) +
         section("where", problem.definitions, [&](const Definition& definition) {
           return fmt::format("{} = {}", definition.name, printer.text(definition.value));
         });
}

} // namespace ocbench
