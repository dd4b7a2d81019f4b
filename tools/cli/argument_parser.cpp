#include "cli/argument_parser.hpp"

#include <charconv>
#include <cmath>
#include <limits>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "platform/system.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

using Words = std::vector<std::string>;

bool is_option(const std::string& word) { return word.starts_with("--"); }

/// CLI11 reads numbers by the locale, and takes 010 as octal.
double parse_number(const std::string& name, const std::string& text, bool whole) {
  double value = 0;
  const char* end = text.data() + text.size();
  const auto parsed =
      platform::parse_number(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  if (parsed.ec != std::errc() || parsed.ptr != end || std::isnan(value) ||
      (whole && value != std::floor(value))) {
    throw InputError(fmt::format("{} takes {}, not '{}'", name,
                                 whole ? "a whole number" : "a number, such as 0.5 or 1e-6", text));
  }
  if (whole && std::abs(value) > std::numeric_limits<int>::max()) {
    throw InputError(fmt::format("{} {} is far beyond its range", name, text));
  }
  return value;
}

/// CLI11 says "--tol: 1 required NUMBER missing" and "--tol: At Most 1 required but received 2".
std::string in_plain_words(const std::string& message) {
  const std::string option = message.substr(0, message.find(':'));
  if (is_option(option) && message.find("At Most") != std::string::npos) {
    return option + " is given more than once";
  }
  return is_option(option) && option != message ? option + " needs a value" : message;
}

class Parser final : public Arguments {
public:
  Parser(const std::string& name, const std::string& summary)
      : name_("ocbench " + name), app_(summary, name_) {
    app_.allow_extras();
  }

  void flag(const std::string& name, bool& value, const std::string& help) override {
    options_.push_back(name);
    flags_.push_back(name);
    app_.add_flag_callback(
        name, [&value] { value = true; }, help);
  }
  void required(const std::string& name, std::string& value, const std::string& help) override {
    declare(name, "", help, [&value](const std::string& text) { value = text; })->required();
  }
  void add(const std::string& name, std::string& value, const std::string& help) override {
    declare(name, "", help, [&value](const std::string& text) { value = text; });
  }
  void add(const std::string& name, std::optional<double>& value,
           const std::string& help) override {
    declare(name, "NUMBER", help,
            [&value, name](const std::string& text) { value = parse_number(name, text, false); });
  }
  void add(const std::string& name, std::optional<int>& value, const std::string& help) override {
    declare(name, "N", help, [&value, name](const std::string& text) {
      value = static_cast<int>(parse_number(name, text, true));
    });
  }
  void add(const std::string& name, Words& values, const std::string& help) override {
    lists_.push_back(
        declare(name, "", help, [&values](const std::string& text) { values.push_back(text); })
            ->expected(1, -1)
            ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll));
  }

  bool parse(const Words& words) {
    check_option_names(words);
    // Where nothing else could be meant, `--problems *.toml` works as the shell expands it.
    for (CLI::Option* list : lists_) {
      list->allow_extra_args(!has_positionals_ || list->get_positional());
    }
    try {
      app_.parse(Words(words.rbegin(), words.rend()));
    } catch (const CLI::CallForHelp&) {
      fmt::print("{}", app_.help());
      return false;
    } catch (const CLI::ParseError& error) {
      throw InputError(fmt::format("{}; see `{} --help`", in_plain_words(error.what()), name_));
    }
    for (const std::string& extra : app_.remaining()) {
      if (extra != "--") {
        throw InputError(fmt::format("'{}' was not expected; see `{} --help`", extra, name_));
      }
    }
    return true;
  }

private:
  CLI::Option* declare(const std::string& name, const std::string& kind, const std::string& help,
                       const std::function<void(const std::string&)>& take) {
    const auto take_all = [name, take](const Words& texts) {
      for (const std::string& text : texts) {
        if (text.empty() || (is_option(name) && is_option(text))) {
          throw InputError(fmt::format("{} needs a value", name));
        }
        take(text);
      }
      return true;
    };
    CLI::Option* option = app_.add_option(name, CLI::callback_t(take_all), help);
    if (is_option(name)) {
      options_.push_back(name);
      option->type_name(kind.empty() ? "TEXT" : kind);
    } else {
      has_positionals_ = true;
    }
    return option;
  }

  /// Done first, because a misspelt option makes CLI11 misread the words after it.
  void check_option_names(const Words& words) const {
    for (const std::string& word : words) {
      if (word == "--") {
        return;
      }
      const std::string key = word.substr(0, word.find('='));
      if (key != word && std::find(flags_.begin(), flags_.end(), key) != flags_.end()) {
        throw InputError(fmt::format("{} takes no value", key));
      }
      const bool dashed = is_option(key) || (key.size() > 1 && key[0] == '-' && key != "-h" &&
                                             key != "-inf" && std::isalpha(key[1] & 0x7F) != 0);
      if (dashed && std::find(options_.begin(), options_.end(), key) == options_.end()) {
        throw InputError(
            fmt::format("`{}` has no option '{}'{}", name_, key, suggestion(key, options_)));
      }
    }
  }

  std::string name_;
  CLI::App app_;
  Words options_{"--help"};
  Words flags_;
  std::vector<CLI::Option*> lists_;
  bool has_positionals_ = false;
};

} // namespace

bool parse_arguments(Command& command, const std::string& name, const std::string& summary,
                     const std::vector<std::string>& words) {
  Parser parser(name, summary);
  command.declare(parser);
  return parser.parse(words);
}

} // namespace ocbench
