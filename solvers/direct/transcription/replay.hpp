#pragma once

#include <cmath>

#include "direct/transcription/interval_integrator.hpp"

namespace ocbench::transcription {

/// What the controls of an extremal lead to when they are integrated again. Every figure is scaled
/// by its unit, and is infinite where it could not be computed.
struct Drift {
  double cost = 0;      ///< from the extremal's
  double states = 0;    ///< from the nodes, and from the terminal constraints
  double violation = 0; ///< of a bound or a path constraint on the way

  double constraints() const { return std::max(states, violation); }
};

/// Integrates an extremal's controls through all segments, with their readings and links.
class Replay {
public:
  /// The problem must outlive this.
  explicit Replay(const SegmentedProblem& problem);

  /// Takes the controls and the units for the calls that follow. Both must outlive them.
  void follow(const Extremal& extremal, const Units& units, double tolerance);
  IntervalIntegrator& integrator(std::size_t segment) { return segments_[segment].integrator; }

  /// From the initial states, or in pieces if the dynamics are too unstable for that. For each
  /// interval of all segments in turn, `local_errors` and `local_violations` are those of a
  /// crossing from its own node.
  Drift drift(const Vector& local_errors, const Vector& local_violations);

private:
  struct OfSegment {
    IntervalIntegrator integrator;
    Function measured;
    /// The terminal cost, the sides of the terminal relations, and the links out of the segment.
    Function end;
    Vector outputs;
  };

  double cost_of_readings(std::size_t segment, const Vector& values, std::size_t& next);
  double miss_at_end(std::size_t segment, const Vector& values);
  void cross_link(std::size_t segment, Vector& values) const;
  Drift run(const std::vector<int>& restarts, const Vector& local_violations);
  std::vector<int> restarts();

  const SegmentedProblem& problem_;
  std::vector<OfSegment> segments_;
  const Extremal* extremal_ = nullptr;
  const Units* units_ = nullptr;
  double tolerance_ = 0;
};

/// The largest difference of two sets of states, in their units. It is infinite for a NaN.
double distance(const double* a, const double* b, const Vector& units);

inline double or_infinity(double error) { return std::isnan(error) ? infinity : error; }

} // namespace ocbench::transcription
