#pragma once

#include <cmath>
#include <optional>
#include <string>
#include <vector>

#include <ocbench/problem.hpp>

namespace ocbench::referee {

/// The largest value that something has had, and when it first had it.
struct Peak {
  double value = 0;
  double time = 0;

  void offer(double candidate, double at) {
    if (candidate > value) {
      value = candidate;
      time = at;
    }
  }
};

/// The worst of the scaled errors that it has been offered.
struct Violation {
  double error = 0;
  std::string constraint;
  std::optional<double> time;

  /// `name` is called only for a new worst error. A NaN counts as infinite.
  template <class Name>
  void offer(double candidate, std::optional<double> at, const Name& name) {
    if (!(candidate <= error)) {
      *this = {std::isnan(candidate) ? infinity : candidate, name(), at};
    }
  }
};

/// By how much the left side exceeds the right, over max(1, |left|, |right|). For `at_least` it is
/// the other way round, so that a positive gap breaks any relation.
Expression scaled_gap(const Relation& relation);

/// The relation as its author wrote it. `kind` is "path" or "terminal".
std::string relation_name(const Problem& problem, const std::string& kind, int index);
std::string bound_name(const Variable& variable, bool upper);

} // namespace ocbench::referee
