#pragma once

#include <string>
#include <string_view>

#include "files/csv.hpp"

namespace ocbench {

/// Watches a file's numbers for a comma that could be a thousands separator.
class DecimalMarks {
public:
  /// `text` must outlive this.
  void note(const Cell& cell, std::string_view text, int line);
  /// Throws InputError if the marks are mixed, or if the commas could mean either.
  void check(const std::string& origin, char separator) const;

private:
  struct Witness {
    int line = 0;
    std::string_view text;
  };

  Witness comma_;
  Witness point_;
  bool sure_of_comma_ = false;
};

} // namespace ocbench
