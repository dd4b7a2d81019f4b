#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "files/columns.hpp"
#include "files/csv.hpp"

namespace ocbench {

/// Where the numbers of a trajectory file are.
struct Layout {
  Lines first_row;
  char separator = ',';
  std::size_t width = 0; ///< cells in a row
  /// The rows start with their own numbers, over which the header has no cell.
  bool unnamed_index = false;
  /// For each of the problem's columns, its cell in a row or `Placement::absent`.
  std::vector<int> cells;
  /// The heading over each cell of a row, which may be empty.
  std::vector<std::string_view> headings;
  int header_line = 0;
};

/// Finds the header among titles and comments, and the separator. Throws InputError.
Layout find_layout(std::string_view text, const std::vector<WantedColumn>& columns,
                   const std::string& origin);

} // namespace ocbench
