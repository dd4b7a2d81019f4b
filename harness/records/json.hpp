#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include <nlohmann/json_fwd.hpp>

#include <ocbench/matrix.hpp>
#include <ocbench/options.hpp>

// A narrow front to nlohmann/json, which is slow to compile and whose errors name no place.

namespace ocbench {

/// A JSON value to be written. Numbers read back exactly, and those that are not finite are null.
class Json {
public:
  using Members = std::vector<std::pair<std::string, Json>>;

  Json();
  Json(bool value);
  Json(std::int64_t value);
  template <std::integral Integer>
  Json(Integer value) : Json(static_cast<std::int64_t>(value)) {}
  Json(double value);
  Json(std::string_view value);
  Json(const std::string& value) : Json(std::string_view(value)) {}
  Json(const char* value) : Json(std::string_view(value)) {}
  Json(const Values& values);
  template <class T>
  Json(const std::optional<T>& value) : Json(value ? Json(*value) : Json()) {}

  static Json array(const std::vector<Json>& items);
  static Json array(const Vector& numbers);
  template <class T>
  static Json array(const std::vector<T>& items) {
    return array(std::vector<Json>(items.begin(), items.end()));
  }
  static Json object(const Members& members);
  /// The same, but written with one item or member a line. So is a list of objects directly in it.
  static Json tall_array(const std::vector<Json>& items);
  static Json tall_object(const Members& members);

  std::string text() const;

private:
  explicit Json(std::shared_ptr<const nlohmann::ordered_json> tree) : tree_(std::move(tree)) {}

  std::shared_ptr<const nlohmann::ordered_json> tree_;
  bool tall_ = false;
};

/// A value in a parsed document. Asking for the wrong type throws an InputError that names the file
/// and the place. A member that is missing reads as null.
class JsonReader {
public:
  /// Refuses repeated keys and absurd nesting, as well as what is not JSON.
  static JsonReader parse(std::string_view text, const std::string& origin);

  JsonReader operator[](const std::string& key) const;
  bool is_null() const;
  bool is_text() const;
  bool is_object() const;

  /// Each is empty for null.
  std::vector<std::string> keys() const;
  std::vector<JsonReader> items() const;
  std::vector<std::string> texts() const;
  Vector numbers() const; ///< a null among them is NaN
  Values values() const;

  double number() const;
  std::string text() const;
  std::optional<double> optional_number() const;
  std::optional<std::int64_t> optional_count() const;
  std::optional<int> optional_int() const;
  std::string text_or(const std::string& fallback) const;
  bool flag_or(bool fallback) const;
  /// The position of this text among `words`.
  std::size_t choice(const std::vector<std::string>& words) const;

  void allow_only(const std::vector<std::string>& known_keys) const;
  [[noreturn]] void fail(const std::string& cause) const;

private:
  struct Document;
  JsonReader(std::shared_ptr<const Document> document, const nlohmann::ordered_json* value,
             std::string place);
  void expect(bool holds, std::string_view kind) const;

  std::shared_ptr<const Document> document_;
  const nlohmann::ordered_json* value_; ///< null if the member is missing
  std::string place_;
};

} // namespace ocbench
