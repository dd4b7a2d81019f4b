#include "records/json.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Tree = nlohmann::ordered_json;

/// The common mistakes in plain words, and any other in the library's.
std::string syntax_cause(std::string_view before, std::string_view rest, std::string_view words) {
  const std::size_t last = before.find_last_not_of(" \t\n");
  if (rest.empty()) {
    return "the file is empty or was cut short";
  }
  if (last != std::string_view::npos && before[last] == ',' && (rest[0] == '}' || rest[0] == ']')) {
    return fmt::format("remove the comma before this '{}'", rest[0]);
  }
  if (rest.starts_with("NaN") || rest.starts_with("Infinity")) {
    return "it has no NaN or Infinity; write a number, or null for a missing one";
  }
  if (rest[0] == '\'') {
    return "put names and texts in double quotes";
  }
  if (rest[0] == '#') {
    return "start a comment with // and not with #";
  }
  const std::size_t dash = words.find(" - ");
  return excerpt(words.substr(dash == std::string_view::npos ? words.find("] ") + 2 : dash + 3),
                 160);
}

/// A first pass over a document, for what nlohmann/json would let through or report badly.
class Checker : public nlohmann::json_sax<Tree> {
public:
  explicit Checker(std::string_view text) : text_(text) {}

  std::string fault;

  bool null() override { return true; }
  bool boolean(bool) override { return true; }
  bool number_integer(number_integer_t) override { return true; }
  bool number_unsigned(number_unsigned_t) override { return true; }
  bool number_float(number_float_t, const string_t&) override { return true; }
  bool string(string_t&) override { return true; }
  bool binary(binary_t&) override { return true; }
  bool start_object(std::size_t) override { return open(); }
  bool start_array(std::size_t) override { return open(); }
  bool end_object() override { return close(); }
  bool end_array() override { return close(); }

  bool key(string_t& name) override {
    if (!keys_.back().insert(name).second) {
      fault = fmt::format("the key '{}' is given twice in one object; keep one", excerpt(name));
    } else if (keys_.back().size() > most_keys) {
      fault = fmt::format("an object has more than {} keys", most_keys);
    }
    return fault.empty();
  }

  bool parse_error(std::size_t position, const std::string&,
                   const Tree::exception& error) override {
    const std::size_t at = std::min(position - 1, text_.size());
    const std::string_view before = text_.substr(0, at);
    fault = fmt::format("line {}, column {}: not valid JSON: {}",
                        1 + std::count(before.begin(), before.end(), '\n'), at - before.rfind('\n'),
                        syntax_cause(before, text_.substr(at), error.what()));
    return false;
  }

private:
  static constexpr std::size_t most_depth = 64;
  static constexpr std::size_t most_keys = 20'000;

  bool open() {
    keys_.emplace_back();
    if (keys_.size() > most_depth) {
      fault = fmt::format("it is nested more than {} deep", most_depth);
    }
    return fault.empty();
  }
  bool close() {
    keys_.pop_back();
    return true;
  }

  std::string_view text_;
  std::vector<std::set<std::string>> keys_;
};

std::string one_line(const Tree& tree) {
  return tree.dump(-1, ' ', false, Tree::error_handler_t::replace);
}

/// An array or an object with one entry a line.
std::string entry_lines(const Tree& tree, bool outermost) {
  std::string text = tree.is_array() ? "[" : "{";
  for (auto entry = tree.begin(); entry != tree.end(); ++entry) {
    const bool objects = entry->is_array() && !entry->empty() && entry->front().is_object();
    text += entry == tree.begin() ? "\n" : ",\n";
    text += tree.is_object() ? one_line(entry.key()) + ": " : "";
    text += outermost && objects ? entry_lines(*entry, false) : one_line(*entry);
  }
  return text + (tree.empty() ? "" : "\n") + (tree.is_array() ? "]" : "}");
}

std::shared_ptr<const Tree> shared(Tree tree) { return std::make_shared<Tree>(std::move(tree)); }

} // namespace

Json::Json() : Json(shared(nullptr)) {}
Json::Json(bool value) : Json(shared(value)) {}
Json::Json(std::int64_t value) : Json(shared(value)) {}
Json::Json(double value) : Json(shared(value)) {}
Json::Json(std::string_view value) : Json(shared(value)) {}

Json::Json(const Values& values) {
  Tree tree = Tree::object();
  for (const auto& [key, value] : values) {
    const double* number = std::get_if<double>(&value);
    // An option that is set to infinity is not a missing one.
    tree[key] = number != nullptr && std::isinf(*number)
                    ? Tree(*number > 0 ? "inf" : "-inf")
                    : std::visit([](const auto& held) { return Tree(held); }, value);
  }
  tree_ = shared(std::move(tree));
}

Json Json::array(const std::vector<Json>& items) {
  Tree tree = Tree::array();
  for (const Json& item : items) {
    tree.push_back(*item.tree_);
  }
  return Json(shared(std::move(tree)));
}

Json Json::array(const Vector& numbers) { return Json(shared(numbers)); }

Json Json::object(const Members& members) {
  Tree::object_t entries;
  entries.reserve(members.size());
  for (const auto& [key, value] : members) {
    entries.emplace_back(key, *value.tree_);
  }
  return Json(shared(std::move(entries)));
}

Json Json::tall_array(const std::vector<Json>& items) {
  Json json = array(items);
  json.tall_ = true;
  return json;
}

Json Json::tall_object(const Members& members) {
  Json json = object(members);
  json.tall_ = true;
  return json;
}

std::string Json::text() const { return tall_ ? entry_lines(*tree_, true) : one_line(*tree_); }

struct JsonReader::Document {
  std::string origin;
  Tree root;
};

JsonReader::JsonReader(std::shared_ptr<const Document> document, const Tree* value,
                       std::string place)
    : document_(std::move(document)), value_(value), place_(std::move(place)) {}

JsonReader JsonReader::parse(std::string_view text, const std::string& origin) {
  constexpr bool allow_comments = true;
  Checker checker(text);
  if (!Tree::sax_parse(text, &checker, Tree::input_format_t::json, true, allow_comments)) {
    throw InputError(fmt::format("{}: {}", origin, checker.fault));
  }
  const auto document = std::make_shared<Document>(
      Document{origin, Tree::parse(text, nullptr, true, allow_comments)});
  return {document, &document->root, ""};
}

void JsonReader::fail(const std::string& cause) const {
  throw InputError(
      fmt::format("{}: {}{}{}", document_->origin, place_, place_.empty() ? "" : ": ", cause));
}

void JsonReader::expect(bool holds, std::string_view kind) const {
  if (holds) {
    return;
  }
  if (value_ == nullptr) {
    fail(fmt::format("missing; it must be {}", kind));
  }
  fail(fmt::format("expected {}, found {}", kind,
                   value_->is_structured() ? fmt::format("an {}", value_->type_name())
                                           : excerpt(one_line(*value_))));
}

bool JsonReader::is_null() const { return value_ == nullptr || value_->is_null(); }
bool JsonReader::is_text() const { return value_ != nullptr && value_->is_string(); }
bool JsonReader::is_object() const { return value_ != nullptr && value_->is_object(); }

JsonReader JsonReader::operator[](const std::string& key) const {
  const Tree* member = nullptr;
  if (!is_null()) {
    expect(is_object(), "an object");
    const auto found = value_->find(key);
    member = found == value_->end() ? nullptr : &*found;
  }
  return {document_, member, place_.empty() ? key : place_ + "." + key};
}

std::vector<std::string> JsonReader::keys() const {
  std::vector<std::string> names;
  if (!is_null()) {
    expect(is_object(), "an object");
    for (auto member = value_->begin(); member != value_->end(); ++member) {
      names.push_back(member.key());
    }
  }
  return names;
}

std::vector<JsonReader> JsonReader::items() const {
  std::vector<JsonReader> readers;
  if (!is_null()) {
    expect(value_->is_array(), "an array");
    for (const Tree& item : *value_) {
      readers.push_back({document_, &item, fmt::format("{}[{}]", place_, readers.size())});
    }
  }
  return readers;
}

std::vector<std::string> JsonReader::texts() const {
  std::vector<std::string> words;
  for (const JsonReader& item : items()) {
    words.push_back(item.text());
  }
  return words;
}

Vector JsonReader::numbers() const {
  Vector list;
  if (!is_null()) {
    expect(value_->is_array(), "an array of numbers");
    for (const Tree& item : *value_) {
      if (!item.is_number() && !item.is_null()) {
        items()[list.size()].expect(false, "a number");
      }
      list.push_back(item.is_null() ? std::nan("") : item.get<double>());
    }
  }
  return list;
}

Values JsonReader::values() const {
  Values map;
  for (const std::string& key : keys()) {
    const JsonReader member = (*this)[key];
    const Tree& value = *member.value_;
    if (value.is_boolean()) {
      map[key] = value.get<bool>();
    } else if (value.is_number_integer()) {
      map[key] = value.get<std::int64_t>();
    } else if (value.is_string()) {
      map[key] = member.text();
    } else if (value.is_structured()) {
      map[key] = one_line(value);
    } else {
      map[key] = member.optional_number().value_or(std::nan(""));
    }
  }
  return map;
}

double JsonReader::number() const {
  expect(!is_null() && value_->is_number(),
         is_text() ? "a number without quotes, such as 1.5" : "a number");
  return value_->get<double>();
}

std::string JsonReader::text() const {
  expect(is_text(), "a text in quotes");
  return value_->get<std::string>();
}

std::optional<double> JsonReader::optional_number() const {
  return is_null() ? std::nullopt : std::optional(number());
}

std::optional<std::int64_t> JsonReader::optional_count() const {
  if (is_null()) {
    return {};
  }
  const double value = number();
  expect(value >= 0 && value < 9e18 && value == std::floor(value), "a whole number, 0 or more");
  return value_->get<std::int64_t>();
}

std::optional<int> JsonReader::optional_int() const {
  const auto count = optional_count();
  expect(count.value_or(0) <= std::numeric_limits<int>::max(), "a smaller number");
  return count ? std::optional(static_cast<int>(*count)) : std::nullopt;
}

std::string JsonReader::text_or(const std::string& fallback) const {
  return is_null() ? fallback : text();
}

bool JsonReader::flag_or(bool fallback) const {
  expect(is_null() || value_->is_boolean(), "true or false");
  return is_null() ? fallback : value_->get<bool>();
}

std::size_t JsonReader::choice(const std::vector<std::string>& words) const {
  const std::string word = text();
  const auto found = std::find(words.begin(), words.end(), word);
  if (found == words.end()) {
    fail(fmt::format("unknown value '{}'{}", excerpt(word), suggestion(word, words)));
  }
  return found - words.begin();
}

void JsonReader::allow_only(const std::vector<std::string>& known_keys) const {
  for (const std::string& key : keys()) {
    if (std::find(known_keys.begin(), known_keys.end(), key) == known_keys.end()) {
      fail(fmt::format("unknown key '{}'{}", key, suggestion(key, known_keys)));
    }
  }
}

} // namespace ocbench
