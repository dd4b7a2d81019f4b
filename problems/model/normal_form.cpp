#include "model/normal_form.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "expression/print.hpp"
#include "model/guess.hpp"
#include "model/local_terms.hpp"
#include "model/places.hpp"
#include "model/replaceables.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

using KeyedRelations = std::vector<KeyedRelation>;

void append(KeyedRelations& to, const KeyedRelations& more) {
  to.insert(to.end(), more.begin(), more.end());
}

void add_places(Places& places, Expression& cost, KeyedRelations& relations) {
  places.add(cost);
  for (KeyedRelation& keyed : relations) {
    places.add(keyed.relation.left);
    places.add(keyed.relation.right);
  }
}

class Normaliser {
public:
  explicit Normaliser(const Problem& problem)
      : problem_(problem), printer_(problem), boundaries_(boundaries_of(problem)),
        count_(static_cast<int>(boundaries_.size()) - 1) {
    std::vector<LocalTerms::Point> ends;
    for (int i = 0; i < count_; ++i) {
      values_.emplace_back(problem.replaceables, phase(i));
      ends.push_back(written_end(i));
    }
    terms_ = local_terms(problem, ends, boundaries_);
    parameters_ = problem.parameters;
    const Vector guesses = guessed_parameters(problem);
    for (const Expression& boundary : boundaries_) {
      if (const auto symbol = as_symbol(boundary)) {
        parameters_[symbol->index].guess = guesses[symbol->index];
      }
    }
  }

  NormalForm form() const {
    NormalForm form{.own_states = problem_.state_count()};
    for (int i = 0; i < count_; ++i) {
      form.phases.push_back(normal_phase(i));
    }
    form.initial_cost = values_[0](terms_.initial.cost);
    for (const auto& [time, point] : terms_.inner) {
      form.inner_times.push_back(inner_time(time, point));
    }
    for (int i = 0; i < static_cast<int>(problem_.measurements.size()); ++i) {
      const Problem::Measurement& measurement = problem_.measurements[i];
      for (std::size_t j = 0; j < measurement.times.size(); ++j) {
        form.readings.push_back(
            {measurement.times[j], i, measurement.values[j], measurement.weight});
      }
    }
    std::stable_sort(form.readings.begin(), form.readings.end(),
                     [](const Reading& a, const Reading& b) { return a.time < b.time; });
    form.order = order();
    return form;
  }

private:
  const Problem::Phase& phase(int index) const {
    static const Problem::Phase whole;
    return problem_.phases.empty() ? whole : problem_.phases[index];
  }

  std::string prefix(int index) const { return "phases." + phase(index).name + "."; }

  KeyedRelation keyed(const Relation& relation, const std::string& key) const {
    const auto written = problem_.texts.find(key);
    return {relation, key,
            written != problem_.texts.end() ? written->second : printer_.text(relation)};
  }

  KeyedRelations keyed(const std::vector<Relation>& relations, const std::string& list) const {
    KeyedRelations result;
    result.reserve(relations.size());
    for (const Relation& relation : relations) {
      result.push_back(keyed(relation, fmt::format("{}[{}]", list, result.size())));
    }
    return result;
  }

  LocalTerms::Point written_end(int index) const {
    LocalTerms::Point end{phase(index).terminal_cost};
    const bool last = index == count_ - 1;
    if (last) {
      end.cost = problem_.terminal_cost + end.cost;
      end.relations = keyed(problem_.terminal, "constraints.terminal");
    }
    append(end.relations, keyed(phase(index).terminal, prefix(index) + "constraints.terminal"));
    for (const auto& [i, change] : phase(index).states) {
      const State& state = problem_.states[i];
      if (last && change.final && state.final && change.final != state.final) {
        end.relations.push_back(keyed({Expression::state(i), Comparison::equal, *change.final},
                                      prefix(index) + "states." + state.name + ".final"));
      }
    }
    Places places;
    add_places(places, end.cost, end.relations);
    places.rewrite(values_[index]);
    return end;
  }

  std::vector<Expression> jump_of(const std::map<int, Expression>& values) const {
    std::vector<Expression> jump;
    const auto states = static_cast<int>(problem_.states.size() + terms_.added.size());
    for (int i = 0; i < states && !values.empty(); ++i) {
      const auto found = values.find(i);
      jump.push_back(found == values.end() ? Expression::state(i) : found->second);
    }
    return jump;
  }

  /// The problem's variables with the added states, as they are before a phase changes them.
  Problem inherited(int index) const {
    Problem plain{.states = problem_.states,
                  .controls = problem_.controls,
                  .parameters = parameters_,
                  .running_cost = phase(index).running_cost.value_or(problem_.running_cost) +
                                  terms_.running_cost,
                  .terminal_cost = terms_.ends[index].cost,
                  .sense = problem_.sense,
                  .cost_scale = problem_.cost_scale,
                  .algebraics = problem_.algebraics};
    if (const auto start = boundaries_[index].constant()) {
      plain.initial_time = *start;
    } else {
      plain.free_initial_time = boundaries_[index];
    }
    plain.final_time = boundaries_[index + 1];
    for (const LocalTerms::AddedState& added : terms_.added) {
      plain.states.push_back(added.state);
    }
    for (State& state : plain.states) {
      if (index > 0) {
        state.initial.reset();
        state.initial_expression.reset();
      }
      if (index < count_ - 1) {
        state.final.reset();
      }
    }
    return plain;
  }

  void apply_changes(int index, NormalPhase& normal) const {
    std::string owner;
    const auto replace = [&](auto& target, const auto& value, const char* name) {
      if (value) {
        target = *value;
        normal.moved_keys[owner + name] = prefix(index) + owner + name;
        normal.moved_keys[owner] = prefix(index) + owner;
      }
    };
    const auto replace_common = [&](Variable& variable, const Problem::Change& change) {
      replace(variable.lower, change.lower, ".lower");
      replace(variable.upper, change.upper, ".upper");
      replace(variable.guess, change.guess, ".guess");
    };
    for (const auto& [i, change] : phase(index).states) {
      State& state = normal.problem.states[i];
      owner = "states." + state.name;
      replace_common(state, change);
      replace(state.rate, change.rate, ".rate");
      replace(state.final, state.final ? std::nullopt : change.final, ".final");
    }
    auto& algebraics = normal.problem.algebraics;
    for (const auto& [i, change] : phase(index).controls) {
      Variable& control = normal.problem.controls[i];
      const auto algebraic = std::find_if(algebraics.begin(), algebraics.end(),
                                          [i = i](const auto& one) { return one.control == i; });
      owner = (algebraic == algebraics.end() ? "controls." : "algebraics.") + control.name;
      replace_common(control, change);
      replace(control.scale, change.scale, ".scale");
      if (algebraic != algebraics.end()) {
        replace(algebraic->equation, change.equation, ".equation");
      }
    }
    if (phase(index).running_cost) {
      normal.moved_keys["cost.running"] = prefix(index) + "cost.running";
    }
    if (index < count_ - 1) {
      normal.moved_keys["cost.terminal"] = prefix(index) + "cost.terminal";
    }
    for (const LocalTerms::AddedState& added : terms_.added) {
      normal.moved_keys["states." + added.state.name + ".rate"] = added.key;
    }
  }

  void copy_texts(NormalPhase& normal) const {
    const auto copy = [&](const std::string& key) {
      const auto found = problem_.texts.find(normal.key_in_file(key));
      if (found != problem_.texts.end()) {
        normal.problem.texts[key] = found->second;
      }
    };
    copy("cost.running");
    copy("cost.terminal");
    for (const State& state : normal.problem.states) {
      for (const char* name : {".rate", ".guess", ".initial"}) {
        copy("states." + state.name + name);
      }
    }
    for (const Variable& control : normal.problem.controls) {
      copy("controls." + control.name + ".guess");
      copy("algebraics." + control.name + ".guess");
      copy("algebraics." + control.name + ".equation");
    }
  }

  static void set_relations(NormalPhase& normal, std::vector<Relation>& target,
                            const std::string& list, const KeyedRelations& relations) {
    for (const KeyedRelation& one : relations) {
      if (!always_holds(one.relation)) {
        const std::string key = fmt::format("{}[{}]", list, target.size());
        target.push_back(one.relation);
        normal.problem.texts[key] = one.text;
        if (key != one.key) {
          normal.moved_keys[key] = one.key;
        }
      }
    }
  }

  NormalPhase normal_phase(int index) const {
    NormalPhase normal{phase(index).name, inherited(index)};
    apply_changes(index, normal);
    copy_texts(normal);
    std::map<int, Expression> jumps = phase(index).jump;
    if (index > 0) {
      jumps.insert(terms_.ends[index - 1].stores.begin(), terms_.ends[index - 1].stores.end());
    }
    normal.jump = jump_of(jumps);
    for (const Problem::Measurement& measurement : problem_.measurements) {
      normal.measured.push_back(measurement.model);
    }
    KeyedRelations path = keyed(problem_.path, "constraints.path");
    append(path, keyed(phase(index).path, prefix(index) + "constraints.path"));
    KeyedRelations initial;
    if (index == 0) {
      initial = keyed(problem_.initial_constraints, "constraints.initial");
      append(initial, terms_.initial.relations);
    }

    Places places;
    places.add_all(normal.problem);
    Expression no_cost;
    add_places(places, no_cost, path);
    add_places(places, no_cost, initial);
    for (auto* list : {&normal.jump, &normal.measured}) {
      std::for_each(list->begin(), list->end(), [&](Expression& one) { places.add(one); });
    }
    places.rewrite(values_[index]);

    Problem& plain = normal.problem;
    set_relations(normal, plain.path, "constraints.path", path);
    set_relations(normal, plain.initial_constraints, "constraints.initial", initial);
    set_relations(normal, plain.terminal, "constraints.terminal", terms_.ends[index].relations);
    return normal;
  }

  InnerTime inner_time(double time, const LocalTerms::Point& point) const {
    InnerTime inner{time};
    bool differs = false;
    for (int i = 0; i == 0 || (differs && i < count_); ++i) {
      PointTerms terms{point.cost, point.relations, jump_of(point.stores)};
      Places places;
      add_places(places, terms.cost, terms.relations);
      std::for_each(terms.jump.begin(), terms.jump.end(), [&](auto& one) { places.add(one); });
      places.rewrite([&](const std::vector<Expression>& all) {
        differs = std::any_of(all.begin(), all.end(),
                              [](const Expression& one) { return contains(one, has_replaceable); });
        return values_[i](all);
      });
      inner.terms.push_back(std::move(terms));
    }
    return inner;
  }

  KeyedRelations order() const {
    KeyedRelations order;
    const auto require = [&](const Expression& early, const Expression& late, std::string key) {
      if (as_symbol(early) != as_symbol(late)) {
        const Relation relation{early, Comparison::at_most, late};
        order.push_back({relation, std::move(key), printer_.text(relation)});
      }
    };
    for (int i = 0; i < count_; ++i) {
      require(boundaries_[i], boundaries_[i + 1],
              i < count_ - 1 ? prefix(i) + "until" : "time.final");
    }
    if (const auto named = named_times(problem_)) {
      require(boundaries_.front(), named->first, "time.initial");
      require(named->last, boundaries_.back(), "time.final");
    }
    return order;
  }

  const Problem& problem_;
  Printer printer_;
  std::vector<Expression> boundaries_;
  int count_;
  std::vector<PhaseValues> values_;
  LocalTerms terms_;
  std::vector<Variable> parameters_; ///< with guesses that keep the phases in order
};

Vector values_at(const std::vector<Expression>& times, const Vector& parameters) {
  Vector values;
  values.reserve(times.size());
  for (const Expression& time : times) {
    values.push_back(time_at(time, parameters));
  }
  return values;
}

} // namespace

std::string NormalPhase::key_in_file(const std::string& key) const {
  const auto moved = moved_keys.find(key);
  return moved == moved_keys.end() ? key : moved->second;
}

NormalForm normal_form(const Problem& problem) {
  if (is_plain(problem)) {
    return {problem.state_count(), {{"", problem}}};
  }
  return Normaliser(problem).form();
}

Vector phase_boundaries(const NormalForm& form, const Vector& parameters) {
  std::vector<Expression> times{initial_time_of(form.phases[0].problem)};
  for (const NormalPhase& phase : form.phases) {
    times.push_back(phase.problem.final_time);
  }
  return values_at(times, parameters);
}

Vector phase_boundaries(const Problem& problem, const Vector& parameters) {
  return values_at(boundaries_of(problem), parameters);
}

int phase_at(const Vector& boundaries, double time) {
  const auto first_end = boundaries.begin() + 1;
  return static_cast<int>(std::lower_bound(first_end, boundaries.end() - 1, time) - first_end);
}

} // namespace ocbench
