#include "files/problem_reading.hpp"

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "files/limits.hpp"
#include "model/standard_form.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {

Expression ProblemReading::read_time(const Entry& entry, const PhaseValues& values) {
  // The nearest name to "T" is t, which is never the remedy.
  const std::vector<Token> tokens = source.names(entry);
  if (tokens.size() == 1 && tokens[0].text == trimmed(entry.text) && !scope.find(tokens[0].text)) {
    std::vector<std::string> known;
    for (const char* section : {"parameters", "constants"}) {
      for (const Entry& declared : source.section(section).entries) {
        known.push_back(declared.name);
      }
    }
    const std::string_view what = entry.name == "final"     ? "final time"
                                  : entry.name == "initial" ? "initial time"
                                                            : "end of a phase";
    source.fail(entry,
                fmt::format("unknown name '{0}'; a free {2} needs a line such as "
                            "{0} = {{ guess = 1, lower = 0.01 }} under [parameters]{1}",
                            excerpt(tokens[0].text), did_you_mean(tokens[0].text, known), what));
  }
  keep_text(entry.key, entry.text);
  return values(source.expression(entry, scope));
}

void ProblemReading::read_relations(const Entry& list, std::vector<Relation>& target) {
  const auto read = [&](const Entry& entry) {
    for (const WrittenRelation& written : source.relations(entry, scope)) {
      if (target.size() == most_constraints) {
        source.fail(entry, fmt::format("there are more constraints than the limit of {}",
                                       most_constraints));
      }
      if (!always_holds(written.relation)) {
        const std::string key = fmt::format("{}[{}]", list.key, target.size());
        keys_in_file[key] = entry.key;
        keep_text(key, written.text);
        target.push_back(written.relation);
      }
    }
  };
  if (list.kind != Entry::Kind::list) {
    read(list);
  }
  for (const Entry& entry : list.entries) {
    read(entry);
  }
}

Relation ProblemReading::read_equation(const Entry& entry) {
  const std::vector<WrittenRelation> written = source.relations(entry, scope);
  if (written.size() != 1 || written[0].relation.comparison != Comparison::equal) {
    source.fail(entry, "must be one equality, a == b; an inequality belongs in constraints.path");
  }
  keep_text(entry.key, entry.text);
  return written[0].relation;
}

std::optional<double> ProblemReading::read_final(const Entry& entry, int state,
                                                 const PhaseValues& values,
                                                 const std::string& prefix,
                                                 std::vector<Relation>& terminal) {
  const Expression value = values(source.expression(entry, scope));
  if (value.constant()) {
    return value.constant();
  }
  const std::vector<Symbol> used = symbols_in({value});
  if (contains(value, has_other_times) || used.front().kind != SymbolKind::parameter ||
      used.back().kind != SymbolKind::parameter) {
    source.fail(entry, fmt::format("may use only constants and parameters; for more, write "
                                   "\"{} == {}\" in constraints.terminal",
                                   problem.states[state].name, excerpt(trimmed(entry.text))));
  }
  const std::string key = fmt::format("{}constraints.terminal[{}]", prefix, terminal.size());
  keys_in_file[key] = entry.key;
  keep_text(key, problem.states[state].name + " == " + entry.text);
  terminal.push_back({Expression::state(state), Comparison::equal, value});
  return std::nullopt;
}

void ProblemReading::check_table(const Entry& entry, const std::vector<std::string>& keys,
                                 std::string_view example) const {
  if (entry.kind != Entry::Kind::table) {
    source.fail(entry, fmt::format("must be a table, such as {} = {}", entry.name, example));
  }
  source.check_keys(entry, keys);
}

void ProblemReading::keep_text(const std::string& key, std::string_view text) {
  std::u32string line;
  for (const char32_t character : to_characters(trimmed(text))) {
    const bool space = plain_form(character) == ' ';
    if (!space || !line.ends_with(' ')) {
      line += space ? ' ' : character;
    }
  }
  problem.texts[key] = to_utf8(line);
}

} // namespace ocbench
