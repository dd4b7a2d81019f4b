#pragma once

#include <cstdint>
#include <vector>

#include <ocbench/trajectory.hpp>

namespace ocbench::testing {

/// A seeded change of the units and origins of a problem's states, controls, relations and cost.
class Restatement {
public:
  struct Reach {
    double decades = 6; ///< units change by up to so many powers of ten, either way
    double offset = 0;  ///< origins move by up to so many of the old units
  };

  /// The problem has one phase, and nothing that couples times.
  Restatement(const Problem& problem, std::uint32_t seed, const Reach& reach);

  const Problem& problem() const { return problem_; }
  /// An answer to the first problem, and a cost of it, in the new terms.
  Trajectory operator()(Trajectory trajectory) const;
  double cost(double old_cost) const { return cost_(old_cost); }
  double cost_factor() const { return cost_.factor; }

private:
  struct Change {
    double factor = 1;
    double offset = 0;

    template <class Value>
    Value operator()(const Value& value) const {
      return factor * (value + offset);
    }
  };

  Problem problem_;
  std::vector<Change> states_;
  std::vector<Change> controls_;
  Change cost_;
};

} // namespace ocbench::testing
