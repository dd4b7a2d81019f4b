#include "runner/problem_json.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "expression/interpolant.hpp"
#include "expression/print.hpp"
#include "model/features.hpp"
#include "model/guess.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"
#include "model/switches.hpp"

namespace ocbench {
namespace {

template <class Items, class ToJson>
Json array_of(const Items& items, const ToJson& to_json) {
  std::vector<Json> all;
  all.reserve(items.size());
  for (const auto& item : items) {
    all.emplace_back(to_json(item));
  }
  return Json::array(all);
}

template <class Items, class ToJson>
void add_if_any(Json::Members& members, const char* key, const Items& items,
                const ToJson& to_json) {
  if (!items.empty()) {
    members.emplace_back(key, array_of(items, to_json));
  }
}

Json table_json(const Interpolant* table) {
  const auto& [x, y] = table->axes;
  const bool grid = table->arguments() == 2;
  Json::Members members{
      {"name", table->name},
      {"interpolation", interpolation_names[static_cast<int>(table->interpolation)]},
      {"x", Json::array(x.knots)},
      {"y", Json::array(grid ? y.knots : table->values)}};
  if (grid) {
    std::vector<Json> rows;
    const auto width = std::ssize(y.knots);
    for (auto row = table->values.begin(); row != table->values.end(); row += width) {
      rows.push_back(Json::array(Vector(row, row + width)));
    }
    members.emplace_back("z", Json::array(rows));
  }
  members.emplace_back("coefficients", array_of(table->coefficients, Json::array<double>));
  return Json::object(members);
}

/// The parts of one problem as JSON.
class ProblemJson {
public:
  explicit ProblemJson(const Problem& problem) : problem_(problem), printer_(problem) {}

  Json text(const Expression& expression) const { return printer_.text(expression); }

  Json texts(const std::vector<Expression>& list) const {
    return array_of(list, [&](const Expression& one) { return text(one); });
  }

  Json number_or_text(const Expression& expression) const {
    return expression.constant() ? Json(expression.constant()) : text(expression);
  }

  Json relation(const Relation& one) const {
    const char* inequality = one.comparison == Comparison::at_most ? "<=" : ">=";
    return Json::object({{"left", text(one.left)},
                         {"comparison", one.comparison == Comparison::equal ? "==" : inequality},
                         {"right", text(one.right)}});
  }

  Json relations(const std::vector<Relation>& list) const {
    return array_of(list, [&](const Relation& one) { return relation(one); });
  }

  Json::Members members() const {
    const auto definition = [&](const Definition& one) {
      return Json::object({{"name", one.name}, {"value", text(one.value)}});
    };
    Json::Members constraints{{"terminal", relations(problem_.terminal)},
                              {"path", relations(problem_.path)}};
    if (!problem_.initial_constraints.empty()) {
      constraints.emplace_back("initial", relations(problem_.initial_constraints));
    }
    Json::Members members{
        {"time", Json::object({{"initial", number_or_text(initial_time_of(problem_))},
                               {"final", number_or_text(problem_.final_time)}})},
        {"parameters", array_of(problem_.parameters, parameter)},
        {"states", array_of(problem_.states, [&](const State& one) { return state(one); })},
        {"controls", controls()},
        {"definitions", array_of(problem_.definitions, definition)},
        {"cost",
         Json::object({{"running", text(problem_.running_cost)},
                       {"terminal", text(problem_.terminal_cost)},
                       {"sense", problem_.sense == Sense::minimize ? "minimize" : "maximize"},
                       {"scale", problem_.cost_scale}})},
        {"constraints", Json::object(constraints)},
    };
    add_if_any(members, "replaceables", problem_.replaceables, definition);
    add_if_any(members, "phases", problem_.phases, [&](const auto& one) { return phase(one); });
    add_if_any(members, "measurements", problem_.measurements, [&](const auto& one) {
      return Json::object({{"name", one.name},
                           {"model", text(one.model)},
                           {"weight", one.weight},
                           {"t", Json::array(one.times)},
                           {"values", Json::array(one.values)}});
    });
    return members;
  }

private:
  static Json::Members variable(const Variable& one, const Json& guess) {
    return {{"name", one.name},
            {"lower", one.lower},
            {"upper", one.upper},
            {"guess", guess},
            {"scale", one.scale}};
  }

  static Json parameter(const Variable& one) {
    return Json::object(variable(one, one.guess ? Json(one.guess->constant()) : Json()));
  }

  Json text_or_null(const std::optional<Expression>& expression) const {
    return expression ? text(*expression) : Json();
  }

  Json state(const State& one) const {
    Json::Members members = variable(one, text_or_null(one.guess));
    members.insert(
        members.begin() + 1,
        {{"rate", text(one.rate)},
         {"initial", one.initial_expression ? text(*one.initial_expression) : Json(one.initial)},
         {"final", one.final}});
    return Json::object(members);
  }

  Json controls() const {
    std::vector<Json::Members> all;
    all.reserve(problem_.controls.size());
    for (const Variable& control : problem_.controls) {
      all.push_back(variable(control, text_or_null(control.guess)));
    }
    for (const Problem::Algebraic& algebraic : problem_.algebraics) {
      all[algebraic.control].emplace_back("equation", relation(algebraic.equation));
    }
    return array_of(all, Json::object);
  }

  /// Only the keys that it names. A null bound is none.
  Json change(const Problem::Change& one) const {
    Json::Members members;
    const auto add = [&](const char* key, const auto& value, const auto& to_json) {
      if (value) {
        members.emplace_back(key, to_json(*value));
      }
    };
    const auto number = [](double value) { return Json(value); };
    const auto formula = [&](const Expression& value) { return text(value); };
    add("rate", one.rate, formula);
    add("equation", one.equation, [&](const Relation& value) { return relation(value); });
    add("final", one.final, number);
    add("lower", one.lower, number);
    add("upper", one.upper, number);
    add("guess", one.guess, formula);
    add("scale", one.scale, number);
    return Json::object(members);
  }

  Json phase(const Problem::Phase& one) const {
    const auto by_name = [](const auto& values, const auto& named, const auto& to_json) {
      Json::Members members;
      for (const auto& [i, value] : values) {
        members.emplace_back(named[i].name, to_json(value));
      }
      return Json::object(members);
    };
    const auto formula = [&](const Expression& value) { return text(value); };
    const auto changed = [&](const Problem::Change& value) { return change(value); };
    return Json::object(
        {{"name", one.name},
         {"until", one.until ? number_or_text(*one.until) : Json()},
         {"jump", by_name(one.jump, problem_.states, formula)},
         {"replaceables", by_name(one.replaceables, problem_.replaceables, formula)},
         {"states", by_name(one.states, problem_.states, changed)},
         {"controls", by_name(one.controls, problem_.controls, changed)},
         {"cost", Json::object({{"running", text_or_null(one.running_cost)},
                                {"terminal", text(one.terminal_cost)}})},
         {"constraints",
          Json::object({{"terminal", relations(one.terminal)}, {"path", relations(one.path)}})}});
  }

  const Problem& problem_;
  Printer printer_;
};

/// A phase's problem, with names for the added states and for all that its expressions share.
Problem printable_phase(const Problem& whole, const NormalForm& form, int index) {
  const NormalPhase& phase = form.phases[index];
  Problem named = phase.problem;
  std::string stem = "added_";
  const auto clashes = [&](const auto& list) {
    return std::any_of(list.begin(), list.end(),
                       [&](const auto& item) { return item.name.starts_with(stem); });
  };
  while (clashes(whole.states) || clashes(whole.controls) || clashes(whole.parameters)) {
    stem += '_';
  }
  for (int i = form.own_states; i < named.state_count(); ++i) {
    named.states[i].name = fmt::format("{}{}", stem, i - form.own_states + 1);
  }
  // The terms that the phase's problem does not hold stand among its constraints for a moment.
  const auto include = [&](const std::vector<Expression>& expressions) {
    for (const Expression& expression : expressions) {
      named.path.push_back({expression});
    }
  };
  include(phase.jump);
  include(phase.measured);
  include({form.initial_cost});
  for (const InnerTime& inner : form.inner_times) {
    const PointTerms& terms = inner.in_phase(index);
    include(terms.jump);
    include({terms.cost});
    for (const KeyedRelation& keyed : terms.relations) {
      named.path.push_back(keyed.relation);
    }
  }
  name_shared_subexpressions(named);
  named.path.resize(phase.problem.path.size());
  return named;
}

std::vector<Relation> relations_in(const std::vector<KeyedRelation>& list) {
  std::vector<Relation> relations(list.size());
  std::transform(list.begin(), list.end(), relations.begin(),
                 [](const KeyedRelation& keyed) { return keyed.relation; });
  return relations;
}

Json normal_phase_json(const Problem& whole, const NormalForm& form, int index,
                       const Vector& guessed_ends) {
  const NormalPhase& phase = form.phases[index];
  const Problem named = printable_phase(whole, form, index);
  const ProblemJson parts(named);
  const auto inner_time = [&](const InnerTime& inner) {
    const PointTerms& terms = inner.in_phase(index);
    return Json::object({{"t", inner.time},
                         {"cost", parts.text(terms.cost)},
                         {"constraints", parts.relations(relations_in(terms.relations))},
                         {"jump", parts.texts(terms.jump)}});
  };
  const auto breakpoint = [](const Breakpoint& point) {
    return Json::object({{"t", point.time}, {"order", point.order}});
  };
  Json::Members members = parts.members();
  members.insert(members.begin(), {"name", phase.name});
  members.insert(members.end(), {{"initial_cost", parts.text(index == 0 ? form.initial_cost : 0)},
                                 {"jump", parts.texts(phase.jump)},
                                 {"measured", parts.texts(phase.measured)},
                                 {"inner_times", array_of(form.inner_times, inner_time)},
                                 {"breakpoints", array_of(breakpoints(stage_expressions(named),
                                                                      guessed_ends[index],
                                                                      guessed_ends[index + 1]),
                                                          breakpoint)}});
  return Json::object(members);
}

} // namespace

Json::Members problem_members(const Problem& problem) {
  Json::Members members = ProblemJson(problem).members();
  add_if_any(members, "tables", tables_of(problem), table_json);
  return members;
}

Json normal_form_json(const Problem& problem) {
  const NormalForm form = normal_form(problem);
  const Vector ends = phase_boundaries(form, guessed_parameters(problem));
  std::vector<Json> phases;
  phases.reserve(form.phases.size());
  for (int i = 0; i < form.phase_count(); ++i) {
    phases.push_back(normal_phase_json(problem, form, i, ends));
  }
  const auto reading = [](const Reading& one) {
    return Json::object({{"t", one.time},
                         {"measured", one.quantity},
                         {"value", one.value},
                         {"weight", one.weight}});
  };
  return Json::object(
      {{"own_states", form.own_states},
       {"phases", Json::array(phases)},
       {"readings", array_of(form.readings, reading)},
       {"order", ProblemJson(form.phases[0].problem).relations(relations_in(form.order))}});
}

} // namespace ocbench
