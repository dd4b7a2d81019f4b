#include "files/problem_source.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// The key that other tools' word stands for, where spelling alone would not find it.
std::string_view usual_key(const std::string& word, const std::vector<std::string>& known) {
  constexpr std::pair<std::string_view, std::string_view> synonyms[] = {
      {" min minimum lb ", "lower"},
      {" max maximum ub ", "upper"},
      {" start begin t0 x0 ", "initial"},
      {" end stop tf xf terminal target horizon ", "final"},
      {" final mayer ", "terminal"},
      {" integral integrand lagrange stage ", "running"},
      {" derivative dynamics dot rhs ode ", "rate"},
      {" objective ", "cost"},
      {" inputs ", "controls"},
      {" dynamics variables ", "states"},
      {" description ", "title"},
      {" end stop final duration ", "until"},
      {" reset jumps impulse ", "jump"},
      {" data observations readings ", "measurements"},
      {" stages arcs ", "phases"},
      {" method kind interp ", "interpolation"},
      {" path csv ", "file"},
  };
  for (const auto& [words, key] : synonyms) {
    if (words.find(word) != std::string_view::npos &&
        std::find(known.begin(), known.end(), key) != known.end()) {
      return key;
    }
  }
  return "";
}

std::string advice_on_key(const Entry& entry, const std::vector<std::string>& known) {
  if (entry.name == "name" || entry.name == "title" || entry.name == "source") {
    return "; it belongs above the first [table] of the file";
  }
  const std::string usual(usual_key(" " + lower_case(entry.name) + " ", known));
  std::string advice = did_you_mean(usual.empty() ? entry.name : usual, known);
  advice += advice.empty() ? "; the keys here are " : " The keys here are ";
  for (const std::string& key : known) {
    advice += (&key == known.data() ? "" : ", ") + key;
  }
  return advice;
}

} // namespace

const Entry& ProblemSource::section(std::string_view name) const {
  static const Entry none;
  const Entry* entry = root_.find(name);
  if (entry != nullptr && entry->kind != Entry::Kind::table) {
    fail(*entry, fmt::format("must be a table; start it with the line [{}]", name));
  }
  return entry == nullptr ? none : *entry;
}

std::string ProblemSource::place(int line) const {
  return line > 0 ? fmt::format("{}:{}", origin_, line) : origin_;
}

void ProblemSource::fail(const Entry& entry, const std::string& cause) const {
  throw InputError(fmt::format("{}: {}: {}", place(entry.line), entry.key, cause));
}

void ProblemSource::fail(const Entry& entry, const ExpressionError& error) const {
  // Counted from the end, because TOML drops a line break that follows the opening quotes.
  const std::u32string text = to_characters(entry.text);
  const auto lines_after = std::count(text.data() + std::min(error.position, text.size()),
                                      text.data() + text.size(), U'\n');
  const int line = std::max(entry.line, entry.last_line - static_cast<int>(lines_after));
  throw InputError(fmt::format("{}: {}: {}\n{}", place(line), entry.key, error.what(),
                               with_caret(entry.text, error.position)));
}

void ProblemSource::fail_at_key(const std::string& key, const std::string& message) const {
  const auto encloses = [&](const Entry& entry) {
    return key == entry.key || key.starts_with(entry.key + ".") || key.starts_with(entry.key + "[");
  };
  const Entry* nearest = &root_;
  while (true) {
    const auto inner = std::find_if(nearest->entries.begin(), nearest->entries.end(), encloses);
    if (inner == nearest->entries.end()) {
      throw InputError(fmt::format("{}: {}", place(nearest->line), message));
    }
    nearest = &*inner;
  }
}

void ProblemSource::check_keys(const Entry& table, const std::vector<std::string>& known) const {
  for (const Entry& entry : table.entries) {
    if (std::find(known.begin(), known.end(), entry.name) == known.end()) {
      fail(entry,
           fmt::format("unknown key '{}'{}", excerpt(entry.name), advice_on_key(entry, known)));
    }
  }
}

std::string ProblemSource::text(const Entry& entry) const {
  if (entry.kind != Entry::Kind::text) {
    fail(entry, "must be a text in quotes");
  }
  return entry.text;
}

std::vector<Token> ProblemSource::names(const Entry& entry, bool called) const {
  try {
    return entry.kind == Entry::Kind::text ? names_in(entry.text, called) : std::vector<Token>{};
  } catch (const ExpressionError& error) {
    fail(entry, error);
  }
}

Expression ProblemSource::expression(const Entry& entry, const Scope& scope) const {
  if (entry.kind == Entry::Kind::number) {
    return entry.number;
  }
  if (entry.kind != Entry::Kind::text) {
    fail(entry, fmt::format("must be one number, or an expression in quotes, and not a {}",
                            entry.kind == Entry::Kind::list ? "list" : "table"));
  }
  try {
    return parse_expression(entry.text, scope);
  } catch (const ExpressionError& error) {
    fail(entry, error);
  }
}

double ProblemSource::number(const Entry& entry, const Scope& scope,
                             const PhaseValues& values) const {
  if (entry.kind == Entry::Kind::number) {
    return entry.number;
  }
  const Expression value = values(expression(entry, scope));
  for (const Token& name : names(entry)) {
    if (!values(scope.find(name.text).value()).constant()) {
      fail(entry,
           ExpressionError(
               fmt::format("must be a number or an expression of constants, and '{}' varies; "
                           "use {} for that",
                           name.text,
                           entry.key.find("constants.") != std::string::npos
                               ? "[definitions]"
                               : "[constraints] or [parameters]"),
               name.position));
    }
  }
  if (!value.constant()) {
    fail(entry, "must be a number or an expression of constants");
  }
  return value.node().value;
}

std::vector<WrittenRelation> ProblemSource::relations(const Entry& entry,
                                                      const Scope& scope) const {
  if (entry.kind != Entry::Kind::text) {
    fail(entry, "a constraint must be a text in quotes, such as \"x <= 1\"");
  }
  try {
    return parse_relations(entry.text, scope);
  } catch (const ExpressionError& error) {
    fail(entry, error);
  }
}

} // namespace ocbench
