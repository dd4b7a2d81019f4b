#pragma once

#include <optional>
#include <vector>

#include "papers/restoration/extensions/accelerator.hpp"
#include "papers/restoration/extensions/scaling.hpp"

namespace ocbench::restoration {

/// Which of the extensions that Kao's and Miele's solvers share are switched on.
struct Extensions {
  static std::vector<OptionSpec> options();
  explicit Extensions(const Options& options);

  bool any() const { return scaling || safeguards || acceleration || curvature_test; }

  bool scaling;
  bool safeguards;
  bool acceleration;
  std::int64_t accelerate_after;
  bool curvature_test;
};

/// A run with the extensions that its options ask for. They all need orthonormal particular
/// solutions, so it always has those.
class ExtendedRun final : public Run {
public:
  ExtendedRun(const Problem& problem, const Request& request, Shooting& shooting, States states);

  bool linearise() override;
  /// With scaling, the factor that makes a step size of 1 natural.
  double cost_weight() const override;
  double longest_change() const override;
  void revise_step(Nominal& end) override;
  /// The safeguards allow for what is left of the two errors in the constraints.
  bool costs_less(const Nominal& trial) const override;
  bool optimal() const override;
  bool nearly_optimal() const override;
  /// The safeguards restore a converged answer to round-off.
  Solution finish() override;

  /// Enters in the record that a safeguard has changed the run's course.
  void note_safeguard() const { request.progress.note_extension("safeguards"); }

  const Extensions extensions;
  CurvatureEstimator curvature;

private:
  std::optional<Scaling> scaling_;
  Accelerator accelerator_;
};

} // namespace ocbench::restoration
