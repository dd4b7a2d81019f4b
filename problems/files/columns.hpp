#pragma once

#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include <ocbench/problem.hpp>

namespace ocbench {

/// A column that a trajectory file can have, or with `data` one of a table or of measurements.
struct WantedColumn {
  enum class Kind { time, state, control, parameter, costate, data };

  std::string name;
  Kind kind = Kind::time;
  int index = 0; ///< among its kind
  bool required = false;
};

/// In the order in which they are written: the time, states, controls, parameters and costates.
std::vector<WantedColumn> columns_of(const Problem& problem);

/// Which cell of a header each of a problem's columns is in.
struct Placement {
  static constexpr int absent = -1;

  std::vector<int> cells;
  int found = 0;
  int required_missing = 0;
  /// A column that two headings fit equally well, and the second of them.
  int contested = absent;
  int rival_cell = absent;
};

class HeadingMatcher {
public:
  explicit HeadingMatcher(const std::vector<WantedColumn>& columns);

  /// An exact name beats one with a unit, and that beats another letter case or word for the time.
  Placement place(const std::vector<std::string_view>& headings) const;

private:
  struct Match {
    int column = Placement::absent;
    int looseness = 0;
  };
  Match match(std::string_view heading) const;

  const std::vector<WantedColumn>& columns_;
  std::unordered_map<std::string, int> exact_;
  std::unordered_map<std::string, int> caseless_; ///< `absent` where two names differ only in case
};

} // namespace ocbench
