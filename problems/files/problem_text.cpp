#include "files/problem_text.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "expression/interpolant.hpp"
#include "expression/print.hpp"
#include "files/limits.hpp"
#include "model/features.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

using Pairs = std::vector<std::string>; ///< each is "key = value"

std::string in_quotes(std::string_view text) {
  std::string result = "\"";
  for (const char byte : text) {
    if (static_cast<unsigned char>(byte) < ' ' || byte == '\x7f') {
      result += fmt::format("\\u{:04x}", static_cast<int>(byte));
    } else {
      result += byte == '"' || byte == '\\' ? std::string{'\\', byte} : std::string{byte};
    }
  }
  return result + '"';
}

std::string as_key(const std::string& name) {
  constexpr std::string_view bare =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789_-";
  return name.find_first_not_of(bare) == std::string::npos ? name : in_quotes(name);
}

std::string pair_of(const std::string& name, const std::string& value) {
  return as_key(name) + " = " + value;
}

std::string inline_table(const Pairs& pairs) {
  return pairs.empty() ? "{}" : fmt::format("{{ {} }}", fmt::join(pairs, ", "));
}

std::string section_of(const std::string& heading, const Pairs& pairs) {
  return pairs.empty() ? "" : fmt::format("\n[{}]\n{}\n", heading, fmt::join(pairs, "\n"));
}

/// A long list goes over several lines.
std::string list_of(std::span<const double> numbers) {
  constexpr std::size_t most_on_a_line = 12;
  std::string text = "[";
  for (std::size_t i = 0; i < numbers.size(); ++i) {
    text += i == 0 ? "" : i % most_on_a_line == 0 ? ",\n  " : ", ";
    text += fmt::format("{}", numbers[i]);
  }
  return text + "]";
}

std::string tables_text(const Problem& problem) {
  std::string text;
  for (const Interpolant* table : tables_of(problem)) {
    const Vector& y = table->axes[1].knots;
    Pairs pairs{
        "interpolation = " + in_quotes(interpolation_names[static_cast<int>(table->interpolation)]),
        "x = " + list_of(table->axes[0].knots), "y = " + list_of(y.empty() ? table->values : y)};
    if (!y.empty()) {
      pairs.emplace_back("z = [");
      for (std::size_t first = 0; first < table->values.size(); first += y.size()) {
        pairs.push_back("  " + list_of(std::span(table->values).subspan(first, y.size())) + ",");
      }
      pairs.emplace_back("]");
    }
    text += section_of("tables." + as_key(table->name), pairs);
  }
  return text;
}

/// The quantities share one list of times, in which a time stands as often as any of them has it.
std::string measurements_text(const Problem& problem) {
  const std::size_t count = problem.measurements.size();
  std::map<std::pair<double, int>, Vector> rows;
  Pairs weights;
  for (std::size_t i = 0; i < count; ++i) {
    const Problem::Measurement& measurement = problem.measurements[i];
    std::map<double, int> repeats;
    for (std::size_t j = 0; j < measurement.times.size(); ++j) {
      const double time = measurement.times[j];
      rows.try_emplace({time, repeats[time]++}, count, NAN).first->second[i] =
          measurement.values[j];
    }
    if (measurement.weight != 1) {
      weights.push_back(pair_of(measurement.name, fmt::format("{}", measurement.weight)));
    }
  }
  Pairs pairs;
  for (std::size_t i = 0; i <= count && !rows.empty(); ++i) {
    Vector column;
    column.reserve(rows.size());
    for (const auto& [place, values] : rows) {
      column.push_back(i == 0 ? place.first : values[i - 1]);
    }
    pairs.push_back(pair_of(i == 0 ? "t" : problem.measurements[i - 1].name, list_of(column)));
  }
  if (!weights.empty()) {
    pairs.push_back("weights = " + inline_table(weights));
  }
  return section_of("measurements", pairs);
}

class ProblemWriter {
public:
  explicit ProblemWriter(const Problem& problem)
      : problem_(problem), printer_(problem), algebraic_(algebraic_flags(problem)) {}

  std::string text() const {
    std::string text;
    for (const auto& [key, value] : {std::pair("name", problem_.name),
                                     {"title", problem_.title},
                                     {"source", problem_.source}}) {
      text += value.empty() ? "" : pair_of(key, in_quotes(value)) + "\n";
    }
    text += section_of("definitions", definitions());
    text += section_of("time", {"initial = " + value(initial_time_of(problem_)),
                                "final = " + value(problem_.final_time)});
    text += variables();
    Pairs cost = costs(problem_, !is_zero(problem_.running_cost));
    if (problem_.sense == Sense::maximize) {
      cost.emplace_back(R"(sense = "maximize")");
    }
    add(cost, "scale", unless(problem_.cost_scale, 1));
    Pairs constraints = relations(problem_);
    add(constraints, "initial", problem_.initial_constraints);
    text += section_of("cost", cost) + section_of("constraints", constraints);
    for (const Problem::Phase& phase : problem_.phases) {
      text += fmt::format("\n[phases.{}]\n", as_key(phase.name));
      for (const std::string& pair : phase_pairs(phase)) {
        text += pair + "\n";
      }
    }
    return text + tables_text(problem_) + measurements_text(problem_);
  }

private:
  static std::optional<double> unless(double number, double usual) {
    return number == usual ? std::nullopt : std::optional(number);
  }

  std::string value(const Expression& expression) const {
    const auto number = expression.constant();
    return number ? fmt::format("{}", *number) : in_quotes(printer_.text(expression));
  }

  template <class Value>
  void add(Pairs& pairs, const std::string& key, const std::optional<Value>& given) const {
    if (given) {
      pairs.push_back(key + " = " + value(*given));
    }
  }

  void add(Pairs& pairs, const std::string& key, const std::vector<Relation>& list) const {
    std::string text;
    for (const Relation& relation : list) {
      text += "\n  " + in_quotes(printer_.text(relation)) + ",";
    }
    if (!list.empty()) {
      pairs.push_back(key + " = [" + text + "\n]");
    }
  }

  Pairs definitions() const {
    Pairs pairs;
    for (const auto* list : {&problem_.replaceables, &problem_.definitions}) {
      for (const Definition& definition : *list) {
        pairs.push_back(pair_of(definition.name, value(definition.value)));
      }
    }
    return pairs;
  }

  std::string variable(const Variable& one, Pairs pairs) const {
    add(pairs, "lower", unless(one.lower, -infinity));
    add(pairs, "upper", unless(one.upper, infinity));
    add(pairs, "guess", one.guess);
    add(pairs, "scale", unless(one.scale, 1));
    return pair_of(one.name, inline_table(pairs));
  }

  std::string equation(const Relation& relation) const {
    return "equation = " + in_quotes(printer_.text(relation));
  }

  std::string variables() const {
    Pairs parameters;
    Pairs states;
    Pairs controls;
    Pairs algebraics;
    for (const Variable& parameter : problem_.parameters) {
      parameters.push_back(variable(parameter, {}));
    }
    for (const State& state : problem_.states) {
      Pairs pairs{"rate = " + value(state.rate)};
      add(pairs, "initial", state.initial);
      add(pairs, "initial", state.initial_expression);
      add(pairs, "final", state.final);
      states.push_back(variable(state, pairs));
    }
    for (int i = 0; i < problem_.control_count(); ++i) {
      if (!algebraic_[i]) {
        controls.push_back(variable(problem_.controls[i], {}));
      }
    }
    for (const Problem::Algebraic& one : problem_.algebraics) {
      algebraics.push_back(variable(problem_.controls[one.control], {equation(one.equation)}));
    }
    return section_of("parameters", parameters) + section_of("states", states) +
           section_of("controls", controls) + section_of("algebraics", algebraics);
  }

  template <class Owner>
  Pairs costs(const Owner& owner, bool with_running, const std::string& prefix = "") const {
    Pairs pairs;
    if (with_running) {
      add(pairs, prefix + "running", std::optional<Expression>(owner.running_cost));
    }
    if (!is_zero(owner.terminal_cost)) {
      add(pairs, prefix + "terminal", std::optional(owner.terminal_cost));
    }
    return pairs;
  }

  template <class Owner>
  Pairs relations(const Owner& owner, const std::string& prefix = "") const {
    Pairs pairs;
    add(pairs, prefix + "terminal", owner.terminal);
    add(pairs, prefix + "path", owner.path);
    return pairs;
  }

  std::string change(const std::string& name, const Problem::Change& given) const {
    Pairs pairs;
    add(pairs, "rate", given.rate);
    if (given.equation) {
      pairs.push_back(equation(*given.equation));
    }
    add(pairs, "final", given.final);
    add(pairs, "lower", given.lower);
    add(pairs, "upper", given.upper);
    add(pairs, "guess", given.guess);
    add(pairs, "scale", given.scale);
    return pair_of(name, inline_table(pairs));
  }

  Pairs phase_pairs(const Problem::Phase& phase) const {
    Pairs pairs;
    add(pairs, "until", phase.until);
    for (const auto& [i, after] : phase.jump) {
      pairs.push_back("jump." + pair_of(problem_.states[i].name, value(after)));
    }
    for (const auto& [i, replaced] : phase.replaceables) {
      pairs.push_back("definitions." + pair_of(problem_.replaceables[i].name, value(replaced)));
    }
    for (const auto& [i, given] : phase.states) {
      pairs.push_back("states." + change(problem_.states[i].name, given));
    }
    for (const auto& [i, given] : phase.controls) {
      pairs.push_back((algebraic_[i] ? "algebraics." : "controls.") +
                      change(problem_.controls[i].name, given));
    }
    for (const Pairs& more : {costs(phase, phase.running_cost.has_value(), "cost."),
                              relations(phase, "constraints.")}) {
      pairs.insert(pairs.end(), more.begin(), more.end());
    }
    return pairs;
  }

  const Problem& problem_;
  Printer printer_;
  std::vector<bool> algebraic_;
};

/// A file names what is measured, so a model that was built in code may need a definition.
void define_measured_quantities(Problem& problem) {
  for (const Problem::Measurement& measurement : problem.measurements) {
    const auto has_it = [&](const auto& list) {
      return std::any_of(list.begin(), list.end(),
                         [&](const auto& item) { return item.name == measurement.name; });
    };
    if (!has_it(problem.states) && !has_it(problem.controls) && !has_it(problem.definitions) &&
        !has_it(problem.replaceables)) {
      problem.definitions.push_back({measurement.name, measurement.model});
    }
  }
}

} // namespace

std::string problem_text(Problem problem) {
  define_measured_quantities(problem);
  check_problem(problem);
  name_shared_subexpressions(problem);
  std::string text = ProblemWriter(problem).text();
  if (text.size() > most_problem_bytes) {
    throw InputError(
        fmt::format("{}: with its data inline, the problem is larger than the limit of "
                    "{} MiB for a problem file; keep the data in files of their own",
                    problem.name, most_problem_bytes >> 20));
  }
  return text;
}

// In the catalogue, a section that names a file ends with an empty line or with the text.
std::string problem_text(const CatalogueEntry& entry) {
  std::string text(entry.text);
  if (text.find(".csv\"") == std::string::npos) {
    return text;
  }
  const Problem problem = load_problem(entry.name);
  for (const auto& [heading, data] : {std::pair("\n[tables]\n", tables_text(problem)),
                                      {"\n[measurements]\n", measurements_text(problem)}}) {
    if (const std::size_t start = text.find(heading); start != std::string::npos) {
      const std::size_t end = text.find("\n\n", start + 1);
      text.erase(start, end == std::string::npos ? end : end + 1 - start);
      text += data;
    }
  }
  return text;
}

} // namespace ocbench
