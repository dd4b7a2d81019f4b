#pragma once

#include <string>
#include <vector>

namespace ocbench {

/// A table of plain text, which is escaped as it is shown.
struct TextTable {
  using Row = std::vector<std::string>;

  Row headings;          ///< none for a list of facts
  std::string alignment; ///< for each column 'l' (the default), 'r', or 'p' for prose that may wrap
  std::vector<Row> rows;
};

void drop_last_column(TextTable& table);

/// Columns lined up for a terminal.
std::string aligned(const TextTable& table, std::size_t indent = 0);
std::string markdown(const TextTable& table);
std::string html(const TextTable& table, const std::string& css_class = {});

} // namespace ocbench
