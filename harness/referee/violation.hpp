#pragma once

#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include <ocbench/problem.hpp>

#include "model/error_scales.hpp"

namespace ocbench::referee {

/// A value beside the one that a constraint asks for, in the problem's own units.
struct Miss {
  double reached = std::numeric_limits<double>::quiet_NaN();
  double wanted = std::numeric_limits<double>::quiet_NaN();
};

/// The largest value that something has had, and when it first had it.
struct Peak {
  double value = 0;
  double time = 0;
  Miss miss;

  void offer(double candidate, double at, const Miss& candidate_miss) {
    if (candidate > value) {
      *this = {candidate, at, candidate_miss};
    }
  }
};

/// The worst of the scaled errors that it has been offered.
struct Violation {
  double error = 0;
  std::string constraint;
  std::optional<double> time;
  Miss miss;

  /// `name` is called only for a new worst error. A NaN counts as infinite.
  template <class Name>
  void offer(double candidate, std::optional<double> at, const Miss& candidate_miss,
             const Name& name) {
    if (!(candidate <= error)) {
      *this = {std::isnan(candidate) ? infinity : candidate, name(), at, candidate_miss};
    }
  }

  template <class Name>
  void offer(const Peak& peak, double divisor, const Name& name) {
    offer(peak.value / divisor, peak.time, peak.miss, name);
  }
};

/// A relation with the side that its author means as the target on the right.
struct Sides {
  Expression reached;
  Expression wanted;
  /// The relation is broken where `sign` times their difference is positive; 0 for an equality.
  int sign = 0;
};

Sides sides_of(const Relation& relation);

/// The scaled amount by which `reached` exceeds `wanted`.
double scaled_gap(const Miss& sides, const DivisorLimits& limits);
/// The same as a formula.
Expression scaled_gap(const Sides& sides, const DivisorLimits& limits);

/// The relation as its author wrote it. `kind` is "path", "initial" or "terminal".
std::string relation_name(const Problem& problem, const std::string& kind, int index);
std::string bound_name(const Variable& variable, bool upper);

} // namespace ocbench::referee
