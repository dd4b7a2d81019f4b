#include <algorithm>
#include <filesystem>

#include <fmt/core.h>

#include <ocbench/problem.hpp>

#include "catalogue/catalogue.hpp"
#include "expression/print.hpp"
#include "files/definitions.hpp"
#include "files/limits.hpp"
#include "files/problem_source.hpp"
#include "model/keys.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// "x <= inf", which stands for no bound.
bool always_holds(const Relation& relation) {
  const double side = relation.comparison == Comparison::at_most ? infinity : -infinity;
  return relation.comparison != Comparison::equal &&
         (relation.right.constant() == side || relation.left.constant() == -side);
}

class ProblemReader {
public:
  ProblemReader(std::string_view text, const std::string& origin) : source_(text, origin) {
    problem_.name = decode_text(std::filesystem::path(origin).stem().string());
  }

  Problem read() {
    try {
      read_heading();
      declare_names();
      problem_.definitions = read_definitions(source_, scope_);
      read_variables();
      read_time();
      read_cost();
      read_constraints();
      check_problem(problem_);
    } catch (const ProblemError& error) {
      // A chain of comparisons is one entry in the file and several in the problem.
      const auto moved = keys_in_file_.find(error.key);
      const std::string& key = moved == keys_in_file_.end() ? error.key : moved->second;
      source_.fail_at_key(key, key + std::string(error.what()).substr(error.key.size()));
    }
    name_shared_subexpressions(problem_);
    return std::move(problem_);
  }

private:
  void read_text(const Entry& table, std::string_view key, std::string& target) const {
    if (const Entry* entry = table.find(key)) {
      target = source_.text(*entry);
    }
  }

  template <class Target>
  void read_number(const Entry& table, std::string_view key, Target& target) const {
    if (const Entry* entry = table.find(key)) {
      target = source_.number(*entry, scope_);
    }
  }

  template <class Target>
  void read_expression(const Entry& table, std::string_view key, Target& target) {
    if (const Entry* entry = table.find(key)) {
      target = source_.expression(*entry, scope_);
      keep_text(entry->key, entry->text);
    }
  }

  /// Texts are for messages, so each is kept on one line.
  void keep_text(const std::string& key, std::string_view text) {
    std::u32string line;
    for (const char32_t character : to_characters(trimmed(text))) {
      const bool space = plain_form(character) == ' ';
      if (!space || !line.ends_with(' ')) {
        line += space ? ' ' : character;
      }
    }
    problem_.texts[key] = to_utf8(line);
  }

  void read_heading() {
    const Entry& root = source_.root();
    source_.check_keys(root, {"name", "title", "source", "constants", "definitions", "time",
                              "parameters", "states", "controls", "cost", "constraints"});
    read_text(root, "title", problem_.title);
    read_text(root, "source", problem_.source);
    if (const Entry* entry = root.find("name")) {
      problem_.name = trimmed(source_.text(*entry));
      if (problem_.name.empty() || excerpt(problem_.name, 200) != problem_.name) {
        source_.fail(*entry, "must be one line of 1 to 200 characters");
      }
    }
  }

  void declare_names() {
    NameRegister names;
    const auto declare = [&](std::string_view section, SymbolKind kind) {
      int index = 0;
      for (const Entry& entry : source_.section(section).entries) {
        names.add(entry.name, entry.key);
        scope_.define(entry.name, to_expression({kind, index++}));
      }
    };
    for (const Entry& entry : source_.section("constants").entries) {
      names.add(entry.name, entry.key);
    }
    for (const Entry& entry : source_.section("definitions").entries) {
      names.add(entry.name, entry.key);
      keep_text(entry.key, entry.text);
    }
    declare("parameters", SymbolKind::parameter);
    declare("states", SymbolKind::state);
    declare("controls", SymbolKind::control);
  }

  Variable read_variable(const Entry& entry, const std::vector<std::string>& keys,
                         std::string_view example) {
    if (entry.kind != Entry::Kind::table) {
      source_.fail(entry, fmt::format("must be a table, such as {} = {}", entry.name, example));
    }
    source_.check_keys(entry, keys);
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
      source_.fail(entry, "the key 'rate' is missing; give the state's time derivative");
    }
    read_expression(entry, "rate", state.rate);
    read_number(entry, "initial", state.initial);
    read_number(entry, "final", state.final);
    return state;
  }

  void read_variables() {
    if (source_.section("states").entries.empty()) {
      throw ProblemError("states", R"(a problem needs [states], such as x = { rate = "u" })");
    }
    const std::vector<std::string> keys = {"lower", "upper", "guess", "scale"};
    for (const Entry& entry : source_.section("parameters").entries) {
      problem_.parameters.push_back(
          read_variable(entry, keys, "{ guess = 1 }; a known value belongs under [constants]"));
    }
    for (const Entry& entry : source_.section("states").entries) {
      problem_.states.push_back(read_state(entry));
    }
    for (const Entry& entry : source_.section("controls").entries) {
      problem_.controls.push_back(read_variable(entry, keys, "{} or { lower = -1, upper = 1 }"));
    }
  }

  /// The nearest name to "T" is t, which is never the remedy.
  void refuse_undeclared_final_time(const Entry& entry) const {
    const std::vector<Token> tokens = source_.names(entry);
    if (tokens.size() != 1 || tokens[0].text != trimmed(entry.text)) {
      return;
    }
    try {
      source_.expression(entry, scope_);
    } catch (const InputError&) {
      std::vector<std::string> known;
      for (const char* section : {"parameters", "constants"}) {
        for (const Entry& declared : source_.section(section).entries) {
          known.push_back(declared.name);
        }
      }
      source_.fail(entry,
                   fmt::format("unknown name '{0}'; a free final time needs a line such as "
                               "{0} = {{ guess = 1, lower = 0.01 }} under [parameters]{1}",
                               excerpt(tokens[0].text), did_you_mean(tokens[0].text, known)));
    }
  }

  void read_time() {
    const Entry& time = source_.section("time");
    source_.check_keys(time, {"initial", "final"});
    if (time.find("final") == nullptr) {
      throw ProblemError("time.final", "the final time is missing; under [time], write final = 1 "
                                       "or a parameter's name in quotes");
    }
    refuse_undeclared_final_time(*time.find("final"));
    read_number(time, "initial", problem_.initial_time);
    read_expression(time, "final", problem_.final_time);
  }

  void read_cost() {
    const Entry& cost = source_.section("cost");
    source_.check_keys(cost, {"terminal", "running", "sense", "scale"});
    read_expression(cost, "terminal", problem_.terminal_cost);
    read_expression(cost, "running", problem_.running_cost);
    read_number(cost, "scale", problem_.cost_scale);
    if (const Entry* entry = cost.find("sense")) {
      const std::string sense = lower_case(trimmed(source_.text(*entry)));
      if (sense == "maximize" || sense == "maximise" || sense == "max") {
        problem_.sense = Sense::maximize;
      } else if (sense != "minimize" && sense != "minimise" && sense != "min") {
        source_.fail(*entry, fmt::format("unknown sense '{}'{}", excerpt(entry->text),
                                         suggestion(sense, {"minimize", "maximize"})));
      }
    }
  }

  void read_constraints() {
    const Entry& constraints = source_.section("constraints");
    source_.check_keys(constraints, {"terminal", "path"});
    for (const Entry& list : constraints.entries) {
      std::vector<Relation>& target = list.name == "path" ? problem_.path : problem_.terminal;
      if (list.kind != Entry::Kind::list) {
        read_relations(list, list.key, target);
      }
      for (const Entry& entry : list.entries) {
        read_relations(entry, list.key, target);
      }
    }
  }

  void read_relations(const Entry& entry, const std::string& list, std::vector<Relation>& target) {
    for (const WrittenRelation& written : source_.relations(entry, scope_)) {
      if (target.size() == most_constraints) {
        source_.fail(entry, fmt::format("there are more constraints than the limit of {}",
                                        most_constraints));
      }
      if (!always_holds(written.relation)) {
        const std::string key = fmt::format("{}[{}]", list, target.size());
        keys_in_file_[key] = entry.key;
        keep_text(key, written.text);
        target.push_back(written.relation);
      }
    }
  }

  ProblemSource source_;
  Scope scope_;
  Problem problem_;
  std::map<std::string, std::string> keys_in_file_;
};

} // namespace

Problem parse_problem(const std::string& text, const std::string& origin) {
  if (text.size() > most_problem_bytes) {
    throw InputError(fmt::format("{}: the problem is larger than the limit of {} MiB", origin,
                                 most_problem_bytes >> 20));
  }
  return ProblemReader(decode_text(text), origin).read();
}

Problem load_problem(const std::string& name_or_path) {
  std::vector<std::string> known;
  for (const CatalogueEntry& entry : catalogue()) {
    if (entry.name == name_or_path) {
      return ProblemReader(entry.text, entry.name + ".toml").read();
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
  return ProblemReader(text, name_or_path).read();
}

} // namespace ocbench
