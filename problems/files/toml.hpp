#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ocbench {

/// A value of a TOML file with its place. Only toml.cpp includes toml++, which is slow to compile.
struct Entry {
  enum class Kind { table, list, text, number, other };

  Kind kind = Kind::table;
  std::string name; ///< "rate"
  std::string key;  ///< "states.x.rate", or "constraints.path[0]"
  int line = 0;
  int last_line = 0;
  std::string text; ///< of a number too
  double number = 0;
  std::vector<Entry> entries; ///< of a table or a list, in the order of the file

  const Entry* find(std::string_view entry_name) const;
};

/// Reads TOML, with typeset spaces, minus signs and quotes taken as plain ones. Throws InputError.
Entry parse_toml(std::string_view text, const std::string& origin);

} // namespace ocbench
