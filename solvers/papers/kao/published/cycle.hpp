#pragma once

#include <optional>

#include "papers/kao/published/settings.hpp"
#include "papers/restoration/published/run.hpp"

namespace ocbench::kao {

/// The restoration algorithm of section 3, applied to the transformed system (69)-(71).
///
/// That system has one more state z, which is the cost integrated so far, one more parameter I, and
/// the terminal condition I = z + g. Nothing else depends on z or I, so their row is eliminated
/// from the linear system (57) by hand, and the sweeps are those of the original problem.
class Cycle {
public:
  enum class Ending { restored, too_long, no_descent, non_finite, out_of_work };

  Cycle(restoration::Run& run, const Settings& settings);

  /// The parameter I at the start of a cycle.
  struct Start {
    double cost_parameter = 0;
    /// The unit in which I counts, which is 1 in the paper. If it is infinite, I is free to follow
    /// the cost.
    double cost_unit = 1;
  };

  /// Starts from the run's nominal, about which the run must be linearised.
  void begin(const Start& start);
  /// Steps 2 to 5 of section 3.10, once. Returns how the cycle ends, if it does.
  std::optional<Ending> iterate();
  /// Iterates until the cycle ends.
  Ending restore();

  /// The latest iterate.
  restoration::Nominal& end() { return current_; }
  double cost_parameter() const { return cost_parameter_; }
  /// P of (77).
  double performance_index() const { return performance_index(current_, cost_parameter_); }
  int iterations() const { return iterations_; }

private:
  double performance_index(const restoration::Nominal& nominal, double cost_parameter) const;
  void find_variations(restoration::ParticularSolutions& solutions);
  bool take_step();

  restoration::Run& run_;
  const Settings& settings_;
  restoration::ParticularSolutions solutions_; ///< about the iterates after a cycle's first
  restoration::Variation variation_;
  restoration::Nominal current_;
  restoration::Nominal trial_;
  double cost_parameter_ = 0;        ///< I
  double cost_parameter_change_ = 0; ///< its component of C
  double cost_unit_ = 1;
  int iterations_ = 0; ///< N
};

} // namespace ocbench::kao
