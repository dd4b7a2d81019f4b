#pragma once

#include <functional>

#include <ocbench/progress.hpp>

#include "papers/burachik/published/splitting.hpp"

namespace ocbench::burachik {

/// Step 4 of Algorithm 1, or a variant of it.
class Update {
public:
  Update() = default;
  Update(const Update&) = delete;
  Update& operator=(const Update&) = delete;
  virtual ~Update() = default;

  /// Where the next increment of the iterate is to be written.
  virtual double* increment() = 0;
  /// Moves the iterate on. Allocates nothing.
  virtual void apply(Splitting& splitting) = 0;
  /// Says that the iterate was moved by other means, so that earlier increments no longer apply.
  virtual void reset() {}
};

/// Step 4 as printed: the increment is added.
class PlainUpdate final : public Update {
public:
  explicit PlainUpdate(int size) : increment_(size) {}

  double* increment() override { return increment_.data(); }
  void apply(Splitting& splitting) override;

private:
  Vector increment_;
};

/// Step 5, or a variant of it. It returns true to stop, after setting the solution's status.
using StoppingRule = std::function<bool(const Splitting& splitting, Solution& solution)>;

/// Step 5 as printed, but for its cap, which is the progress's: no value changes by more than
/// epsilon. A projector that misses the end conditions by more than `tolerance` does not converge.
StoppingRule stop_on_small_change(const DiscreteProblem& problem, double epsilon, double tolerance);

/// Algorithm 1 from the splitting's iterate on. Sets the solution's status.
void iterate(const DiscreteProblem& problem, Splitting& splitting, Update& update,
             const StoppingRule& stops, Progress& progress, Solution& solution);

void end_non_finite(Solution& solution);

} // namespace ocbench::burachik
