#include "runner/problem_json.hpp"

#include "expression/print.hpp"

namespace ocbench {
namespace {

Json::Members variable_members(const Variable& variable, const Json& guess) {
  return {{"name", variable.name},
          {"lower", variable.lower},
          {"upper", variable.upper},
          {"guess", guess},
          {"scale", variable.scale}};
}

Json guess_text(const Variable& variable, const Printer& printer) {
  return variable.guess ? Json(printer.text(*variable.guess)) : Json();
}

Json relations_json(const std::vector<Relation>& relations, const Printer& printer) {
  std::vector<Json> items;
  for (const Relation& relation : relations) {
    const char* inequality = relation.comparison == Comparison::at_most ? "<=" : ">=";
    items.push_back(
        Json::object({{"left", printer.text(relation.left)},
                      {"comparison", relation.comparison == Comparison::equal ? "==" : inequality},
                      {"right", printer.text(relation.right)}}));
  }
  return Json::array(items);
}

} // namespace

Json::Members problem_members(const Problem& problem) {
  const Printer printer(problem);
  std::vector<Json> definitions;
  for (const Definition& definition : problem.definitions) {
    definitions.push_back(
        Json::object({{"name", definition.name}, {"value", printer.text(definition.value)}}));
  }
  std::vector<Json> states;
  for (const State& state : problem.states) {
    Json::Members members = variable_members(state, guess_text(state, printer));
    members.insert(
        members.begin() + 1,
        {{"rate", printer.text(state.rate)}, {"initial", state.initial}, {"final", state.final}});
    states.push_back(Json::object(members));
  }
  std::vector<Json> controls;
  for (const Variable& control : problem.controls) {
    controls.push_back(Json::object(variable_members(control, guess_text(control, printer))));
  }
  std::vector<Json> parameters;
  for (const Variable& parameter : problem.parameters) {
    const Json guess = parameter.guess ? Json(parameter.guess->constant()) : Json();
    parameters.push_back(Json::object(variable_members(parameter, guess)));
  }
  const auto fixed_end = problem.final_time.constant();
  const Json end = fixed_end ? Json(*fixed_end) : Json(printer.text(problem.final_time));
  return {
      {"time", Json::object({{"initial", problem.initial_time}, {"final", end}})},
      {"parameters", Json::array(parameters)},
      {"states", Json::array(states)},
      {"controls", Json::array(controls)},
      {"definitions", Json::array(definitions)},
      {"cost", Json::object({{"running", printer.text(problem.running_cost)},
                             {"terminal", printer.text(problem.terminal_cost)},
                             {"sense", problem.sense == Sense::minimize ? "minimize" : "maximize"},
                             {"scale", problem.cost_scale}})},
      {"constraints", Json::object({{"terminal", relations_json(problem.terminal, printer)},
                                    {"path", relations_json(problem.path, printer)}})},
  };
}

} // namespace ocbench
