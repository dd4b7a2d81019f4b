#include <ocbench/options.hpp>

#include <stdexcept>

#include <fmt/format.h>

namespace ocbench {
namespace {

template <typename Type>
const Type& get(const Values& values, std::string_view name) {
  const auto found = values.find(name);
  if (found == values.end() || !std::holds_alternative<Type>(found->second)) {
    throw std::logic_error(fmt::format("the solver states no option '{}' of that type", name));
  }
  return std::get<Type>(found->second);
}

} // namespace

std::string to_text(const Value& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

OptionSpec flag_option(std::string name, bool default_value, std::string meaning) {
  return {std::move(name), default_value, std::move(meaning)};
}

OptionSpec integer_option(std::string name, std::int64_t default_value, std::string meaning,
                          double least, double most) {
  return {std::move(name), default_value, std::move(meaning), least, most};
}

OptionSpec number_option(std::string name, double default_value, std::string meaning, double least,
                         double most) {
  return {std::move(name), default_value, std::move(meaning), least, most};
}

OptionSpec choice_option(std::string name, std::vector<std::string> choices, std::string meaning) {
  return {std::move(name), choices.at(0), std::move(meaning),
          -infinity,       infinity,      std::move(choices)};
}

OptionSpec when_published(Value value, OptionSpec spec) {
  if (value.index() != spec.default_value.index()) {
    throw std::logic_error(
        fmt::format("the two defaults of the option '{}' differ in type", spec.name));
  }
  spec.published_value = std::move(value);
  return spec;
}

bool Options::flag(std::string_view name) const { return get<bool>(values, name); }
std::int64_t Options::integer(std::string_view name) const {
  return get<std::int64_t>(values, name);
}
double Options::number(std::string_view name) const { return get<double>(values, name); }
const std::string& Options::text(std::string_view name) const {
  return get<std::string>(values, name);
}

} // namespace ocbench
