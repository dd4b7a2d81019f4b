#pragma once

#include "papers/bullock/extensions/descent.hpp"
#include "papers/bullock/extensions/step_sweep.hpp"

namespace ocbench::bullock {

/// A control that is linear between the nodes of a mesh, and the free initial states. The sweep
/// gives Newton's step for exactly the trajectory that is returned, and is stable on any mesh.
class NodalControls final : public Unknowns {
public:
  /// Simulates the path's controls from its initial states. If the states run away, it starts from
  /// a feedback law (6.1) that holds them near the path's own.
  NodalControls(Plant& of, const Path& path);

  std::optional<Prediction> sweep(const EndPenalty& penalty, double weight) override;
  void try_step(double fraction) override;
  /// Leaves a saddle point along a direction of negative curvature.
  Escape escape(EndPenalty& penalty, bool convex, double worthwhile, Solution& solution) override;
  const char* escape_name() const override { return "saddle-escape"; }

  bool started_under_feedback() const { return started_under_feedback_; }

private:
  void start_under_feedback(const Path& guess, const Vector& state_sizes);
  bool sweep_back(const EndPenalty& penalty, double weight);
  void predict(int from, double offsets);
  double relative_length() const;
  bool find_negative_curvature(const EndPenalty& penalty);

  int n_;
  int m_;
  StepSweep sweep_;
  StartStep start_;
  Vector sizes_;
  Vector weights_;
  Matrix changes_; ///< z at each node, by the linearised plant
  Vector z_;
  int feedback_from_ = 0;
  bool started_under_feedback_ = false;
  bool start_failed_ = false;
};

} // namespace ocbench::bullock
