#include "papers/burachik/published/algorithm.hpp"

#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::burachik {

void PlainUpdate::apply(Splitting& splitting) {
  add_scaled(splitting.point().data(), 1, increment_.data(), static_cast<int>(increment_.size()));
}

StoppingRule stop_on_small_change(const DiscreteProblem& problem, double epsilon,
                                  double tolerance) {
  return [&problem, epsilon, tolerance](const Splitting& splitting, Solution& solution) {
    const bool met = splitting.change() <= epsilon &&
                     problem.terminal_miss(splitting.affine_point()) <= tolerance;
    if (met) {
      solution.end(Status::converged);
    }
    return met;
  };
}

void iterate(const DiscreteProblem& problem, Splitting& splitting, Update& update,
             const StoppingRule& stops, Progress& progress, Solution& solution) {
  // Even with no work left there must be an answer on this mesh, so the limits are tested after it.
  splitting.find_increment(update.increment());
  if (progress.stops(solution)) {
    return;
  }
  while (true) {
    const double cost = problem.cost(splitting.affine_point());
    progress.record(cost, splitting.residual());
    if (!std::isfinite(cost)) {
      return end_non_finite(solution);
    }
    if (stops(splitting, solution) || progress.stops(solution)) { // Step 5
      return;
    }
    update.apply(splitting);                      // Step 4
    splitting.find_increment(update.increment()); // Steps 2 and 3
  }
}

void end_non_finite(Solution& solution) {
  solution.end(Status::non_finite, "the projection onto the dynamics is not finite");
}

} // namespace ocbench::burachik
