#include "files/toml.hpp"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include <ocbench/error.hpp>

// Compiled in rather than linked, for inline tables over several lines and with trailing commas.
#define TOML_ENABLE_UNRELEASED_FEATURES 1
#define TOML_ENABLE_FORMATTERS 0
#define TOML_MAX_NESTED_VALUES 16
// Some of its assertions are false for a malformed file, such as "a = [}", just before it reports
// the mistake. Under NDEBUG they would be assumed true, so they are switched off altogether.
#undef NDEBUG
#define TOML_ASSERT(condition) static_assert(true)
// A namespace of its own, so that it cannot be mixed up with the toml++ of a plug-in.
#define toml ocbench_toml
#include <toml++/toml.h>

#include "files/limits.hpp"
#include "files/plain_toml.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// Room for any key that makes sense. Each entry holds its whole key, so longer ones are cut.
constexpr std::size_t most_key_characters = most_name_characters + 30;

std::vector<Entry> entries_of(const toml::table& table, const std::string& prefix);

Entry to_entry(const toml::node& node, const std::string& name, const std::string& key) {
  Entry entry{.kind = Entry::Kind::other,
              .name = name,
              .key = key,
              .line = static_cast<int>(node.source().begin.line),
              .last_line = static_cast<int>(node.source().end.line)};
  if (const toml::table* table = node.as_table()) {
    entry.kind = Entry::Kind::table;
    entry.entries = entries_of(*table, key + ".");
  } else if (const toml::array* list = node.as_array()) {
    entry.kind = Entry::Kind::list;
    entry.entries.reserve(list->size());
    for (const toml::node& item : *list) {
      entry.entries.push_back(to_entry(item, "", fmt::format("{}[{}]", key, entry.entries.size())));
    }
  } else if (node.is_string()) {
    entry.kind = Entry::Kind::text;
    entry.text = node.as_string()->get();
  } else if (node.is_number()) {
    entry.kind = Entry::Kind::number;
    entry.number = node.is_integer() ? static_cast<double>(node.as_integer()->get())
                                     : node.as_floating_point()->get();
    entry.text = fmt::format("{}", entry.number);
  }
  return entry;
}

std::vector<Entry> entries_of(const toml::table& table, const std::string& prefix) {
  // toml++ sorts keys, and the order of the file is the order of the variables.
  std::map<toml::source_position, std::pair<std::string_view, const toml::node*>> in_order;
  for (const auto& [key, node] : table) {
    in_order[key.source().begin] = {key.str(), &node};
  }
  std::vector<Entry> entries;
  entries.reserve(in_order.size());
  for (const auto& [position, item] : in_order) {
    const std::string name(item.first);
    entries.push_back(to_entry(*item.second, name, excerpt(prefix + name, most_key_characters)));
    entries.back().line = static_cast<int>(position.line);
  }
  return entries;
}

std::string_view line_of(std::string_view text, std::size_t line) {
  for (; line > 1 && text.find('\n') != std::string_view::npos; --line) {
    text.remove_prefix(text.find('\n') + 1);
  }
  return text.substr(0, text.find('\n'));
}

/// The likely remedy for what toml++ reports.
std::string_view remedy(std::string_view description) {
  constexpr std::pair<std::string_view, std::string_view> remedies[] = {
      {"redefine", "; each name may be used once"},
      {"escape sequence", "; write plain text, not LaTeX, and a backslash as \\\\"},
      {"parsing string", "; close the quotes, or use \"\"\" around a text of several lines"},
      {"parsing literal string", "; close the quotes, or use ''' around a text of several lines"},
      {"expected '='", "; write name = value, and start a comment with #"},
  };
  for (const auto& [symptom, advice] : remedies) {
    if (description.find(symptom) != std::string_view::npos) {
      return advice;
    }
  }
  return "";
}

} // namespace

const Entry* Entry::find(std::string_view entry_name) const {
  const auto found = std::find_if(entries.begin(), entries.end(),
                                  [&](const Entry& entry) { return entry.name == entry_name; });
  return found == entries.end() ? nullptr : &*found;
}

Entry parse_toml(std::string_view text, const std::string& origin) {
  const std::string plain = plain_toml(text, origin);
  try {
    return {.entries = entries_of(toml::parse(plain), "")};
  } catch (const toml::parse_error& error) {
    const toml::source_position at = error.source().begin;
    std::string_view cause = error.description();
    if (cause.starts_with("Error while parsing") && cause.find(": ") != std::string_view::npos) {
      cause.remove_prefix(cause.find(": ") + 2);
    }
    throw InputError(fmt::format("{}:{}: not valid TOML: {}{}\n{}", origin, at.line,
                                 excerpt(cause, 200), remedy(error.description()),
                                 with_caret(line_of(plain, at.line), at.column - 1)));
  }
}

} // namespace ocbench
