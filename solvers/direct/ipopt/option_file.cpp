#include "direct/ipopt/option_file.hpp"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "direct/ipopt/library.hpp"
#include "text/files.hpp"
#include "text/unicode.hpp"

namespace ocbench::ipopt {

Values read_option_file(const std::string& path) {
  constexpr std::size_t most_bytes = std::size_t{1} << 20;
  std::istringstream lines(read_text_file(path, "file of Ipopt's options", most_bytes));
  Values options;
  int number = 0;
  for (std::string line; std::getline(lines, line);) {
    ++number;
    const std::string_view text = trimmed(std::string_view(line).substr(0, line.find('#')));
    if (text.empty()) {
      continue;
    }
    const std::size_t gap = std::min(text.find_first_of(" \t"), text.size());
    const std::string name = lower_case(text.substr(0, gap));
    std::string setting(trimmed(text.substr(gap)));
    std::erase(setting, '"');
    try {
      const std::optional<Value> value = library_option(name, setting);
      if (!value) {
        throw InputError(
            fmt::format("Ipopt has no option '{}'; write a name, a space and a value on each line",
                        excerpt(name)));
      }
      options[name] = *value;
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}:{}: {}", path, number, error.what()));
    }
  }
  return options;
}

} // namespace ocbench::ipopt
