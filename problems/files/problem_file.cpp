#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include <ocbench/problem.hpp>

#include "catalogue/catalogue.hpp"
#include "expression/print.hpp"
#include "files/limits.hpp"
#include "files/problem_reading.hpp"
#include "model/keys.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

class ProblemReader : ProblemReading {
public:
  ProblemReader(std::string_view text, const std::string& origin, DataFolder data_folder)
      : ProblemReading(text, origin, std::move(data_folder)) {
    problem.name = decode_text(std::filesystem::path(origin).stem().string());
  }

  Problem read() {
    try {
      read_heading();
      declare_names();
      read_definitions(*this);
      phases_ = read_replacements(*this);
      read_variables();
      read_horizon();
      read_cost();
      read_constraints();
      read_ends();
      read_phases(*this, phases_);
      read_measurements(*this);
      check_problem(problem);
    } catch (const ProblemError& error) {
      const auto moved = keys_in_file.find(error.key);
      const std::string& key = moved == keys_in_file.end() ? error.key : moved->second;
      source.fail_at_key(key, key + ": " + error.cause());
    }
    name_shared_subexpressions(problem);
    return std::move(problem);
  }

private:
  void read_text(const Entry& table, std::string_view key, std::string& target) const {
    if (const Entry* entry = table.find(key)) {
      target = source.text(*entry);
    }
  }

  void read_heading() {
    const Entry& root = source.root();
    source.check_keys(root, {"name", "title", "source", "constants", "definitions", "time",
                             "parameters", "states", "controls", "cost", "constraints",
                             "algebraics", "tables", "measurements", "phases"});
    read_text(root, "title", problem.title);
    read_text(root, "source", problem.source);
    if (const Entry* entry = root.find("name")) {
      problem.name = trimmed(source.text(*entry));
      if (problem.name.empty() || excerpt(problem.name, 200) != problem.name) {
        source.fail(*entry, "must be one line of 1 to 200 characters");
      }
    }
  }

  void declare_names() {
    NameRegister names;
    const auto declare = [&](std::string_view section, SymbolKind kind, int index) {
      for (const Entry& entry : source.section(section).entries) {
        names.add(entry.name, entry.key);
        scope.define(entry.name, to_expression({kind, index++}));
      }
      return index;
    };
    for (const Entry& entry : source.section("constants").entries) {
      names.add(entry.name, entry.key);
    }
    for (const Entry& entry : source.section("definitions").entries) {
      names.add(entry.name, entry.key);
      keep_text(entry.key, entry.text);
    }
    declare("parameters", SymbolKind::parameter, 0);
    declare("states", SymbolKind::state, 0);
    declare("algebraics", SymbolKind::control, declare("controls", SymbolKind::control, 0));
    for (const Entry& entry : source.section("tables").entries) {
      names.add(entry.name, entry.key);
    }
  }

  Variable read_variable(const Entry& entry, const std::vector<std::string>& keys,
                         std::string_view example) {
    check_table(entry, keys, example);
    Variable variable{.name = entry.name};
    read_number(entry, "lower", variable.lower);
    read_number(entry, "upper", variable.upper);
    read_number(entry, "scale", variable.scale);
    read_expression(entry, "guess", variable.guess);
    return variable;
  }

  State read_state(const Entry& entry) {
    State state{read_variable(entry,
                              {"rate", "initial", "final", "lower", "upper", "guess", "scale"},
                              R"({ rate = "u", initial = 0 })")};
    if (entry.find("rate") == nullptr) {
      source.fail(entry, "the key 'rate' is missing; give the state's time derivative");
    }
    read_expression(entry, "rate", state.rate);
    return state;
  }

  void read_algebraic(const Entry& entry) {
    const int position = problem.control_count();
    problem.controls.push_back(read_variable(entry,
                                             {"equation", "lower", "upper", "guess", "scale"},
                                             R"({ equation = "z^3 + z == x" })"));
    if (entry.find("equation") == nullptr) {
      source.fail(entry, "the key 'equation' is missing; each algebraic variable needs one, and a "
                         "variable that the solver chooses belongs under [controls]");
    }
    problem.algebraics.push_back({position, read_equation(*entry.find("equation"))});
  }

  void read_variables() {
    if (source.section("states").entries.empty()) {
      throw ProblemError("states", R"(a problem needs [states], such as x = { rate = "u" })");
    }
    const std::vector<std::string> keys = {"lower", "upper", "guess", "scale"};
    for (const Entry& entry : source.section("parameters").entries) {
      Variable parameter =
          read_variable(entry, keys, "{ guess = 1 }; a known value belongs under [constants]");
      if (parameter.guess) {
        parameter.guess = defaults(*parameter.guess);
      }
      problem.parameters.push_back(std::move(parameter));
    }
    for (const Entry& entry : source.section("states").entries) {
      problem.states.push_back(read_state(entry));
    }
    for (const Entry& entry : source.section("controls").entries) {
      problem.controls.push_back(read_variable(entry, keys, "{} or { lower = -1, upper = 1 }"));
    }
    for (const Entry& entry : source.section("algebraics").entries) {
      read_algebraic(entry);
    }
  }

  /// The `initial` values go by the first phase's constants, and the `final` ones by the last's.
  void read_ends() {
    const std::vector<Entry>& entries = source.section("states").entries;
    for (int i = 0; i < problem.state_count(); ++i) {
      State& state = problem.states[i];
      if (const Entry* entry = entries[i].find("initial")) {
        const Expression value =
            (phases_.empty() ? defaults : phases_.front())(source.expression(*entry, scope));
        state.initial = value.constant();
        if (!state.initial) {
          state.initial_expression = value;
          keep_text(entry->key, entry->text);
        }
      }
      if (const Entry* entry = entries[i].find("final")) {
        state.final = read_final(*entry, i, phases_.empty() ? defaults : phases_.back(), "",
                                 problem.terminal);
      }
    }
  }

  void read_horizon() {
    const Entry& time = source.section("time");
    source.check_keys(time, {"initial", "final"});
    if (time.find("final") == nullptr) {
      throw ProblemError("time.final", "the final time is missing; under [time], write final = 1 "
                                       "or a parameter's name in quotes");
    }
    problem.final_time = read_time(*time.find("final"), defaults);
    if (const Entry* entry = time.find("initial")) {
      const Expression start = read_time(*entry, defaults);
      problem.initial_time = start.constant().value_or(0);
      if (!start.constant()) {
        problem.free_initial_time = start;
      }
    }
  }

  void read_cost() {
    const Entry& cost = source.section("cost");
    source.check_keys(cost, {"terminal", "running", "sense", "scale"});
    read_expression(cost, "terminal", problem.terminal_cost);
    read_expression(cost, "running", problem.running_cost);
    read_number(cost, "scale", problem.cost_scale);
    if (const Entry* entry = cost.find("sense")) {
      const std::string sense = lower_case(trimmed(source.text(*entry)));
      if (sense == "maximize" || sense == "maximise" || sense == "max") {
        problem.sense = Sense::maximize;
      } else if (sense != "minimize" && sense != "minimise" && sense != "min") {
        source.fail(*entry, fmt::format("unknown sense '{}'{}", excerpt(entry->text),
                                        suggestion(sense, {"minimize", "maximize"})));
      }
    }
  }

  void read_constraints() {
    const Entry& constraints = source.section("constraints");
    source.check_keys(constraints, {"terminal", "path", "initial"});
    for (const Entry& list : constraints.entries) {
      read_relations(list, list.name == "path"      ? problem.path
                           : list.name == "initial" ? problem.initial_constraints
                                                    : problem.terminal);
    }
  }

  std::vector<PhaseValues> phases_;
};

} // namespace

Problem parse_problem(const std::string& text, const std::string& origin) {
  if (text.size() > most_problem_bytes) {
    throw InputError(fmt::format("{}: the problem is larger than the limit of {} MiB", origin,
                                 most_problem_bytes >> 20));
  }
  return ProblemReader(decode_text(text), origin, DataFolder::beside(origin)).read();
}

Problem load_problem(const std::string& name_or_path) {
  std::vector<std::string> known;
  for (const CatalogueEntry& entry : catalogue()) {
    if (entry.name == name_or_path) {
      return ProblemReader(entry.text, entry.name + ".toml",
                           DataFolder::of_collection(entry.collection))
          .read();
    }
    known.push_back(entry.name);
  }
  std::error_code error;
  if (name_or_path.find('/') == std::string::npos && !name_or_path.ends_with(".toml") &&
      !std::filesystem::exists(name_or_path, error)) {
    const std::string file = std::filesystem::path(name_or_path).replace_extension(".toml");
    const std::string advice = std::filesystem::exists(file, error)
                                   ? did_you_mean(file, {file})
                                   : suggestion(name_or_path, known);
    throw InputError(fmt::format("unknown problem '{}', neither in the catalogue nor a file{}",
                                 excerpt(name_or_path), advice));
  }
  const std::string text = read_text_file(name_or_path, "problem file", most_problem_bytes);
  return ProblemReader(text, name_or_path, DataFolder::beside(name_or_path)).read();
}

} // namespace ocbench
