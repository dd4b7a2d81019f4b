#include "direct/transcription/time_order.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "direct/transcription/attempts.hpp"
#include "direct/transcription/segmentation.hpp"
#include "numerics/dense.hpp"

namespace ocbench::transcription {
namespace {

constexpr int most_orders = 30;
/// A time presses against the edge of its window if it is nearer than this share of the window's
/// width, or of the horizon if that is less.
constexpr double pressing_share = 1e-2;
/// The iterations for a solve whose mesh cannot follow the breakpoints. It may never converge,
/// since its cost jumps whenever a node crosses one.
constexpr int rough_iterations = 100;

Vector edges_of(const SegmentedProblem& problem) {
  Vector edges;
  for (const SegmentedProblem::Window& window : problem.windows) {
    edges.insert(edges.end(), {static_cast<double>(window.parameter), window.lower, window.upper});
  }
  return edges;
}

/// Moves the free times that press against a window's edge beyond it.
class Walk {
public:
  explicit Walk(std::size_t parameters) : strides_(parameters) {}

  // A stride doubles while it keeps its direction, so that many knots are crossed in a few solves.
  bool advance(const SegmentedProblem& problem, const Trajectory& answer, Vector& parameters) {
    parameters = answer.parameters;
    const double horizon = answer.times.back() - answer.times.front();
    bool moved = false;
    for (const auto& [index, lower, upper] : problem.windows) {
      const double near = pressing_share * std::min(upper - lower, horizon);
      const double time = parameters[index];
      const double direction = time > upper - near ? 1 : time < lower + near ? -1 : 0;
      double& stride = strides_[index];
      const double length = stride * direction > 0
                                ? std::max(2 * std::abs(stride), near / pressing_share / 2)
                                : 2 * near;
      stride = direction * length;
      if (direction != 0) {
        parameters[index] = (direction > 0 ? upper : lower) + stride;
        moved = true;
      }
    }
    return moved;
  }

  /// Makes the next strides the shortest.
  void slow_down() { std::ranges::fill(strides_, 0.0); }
  bool has_leapt(const SegmentedProblem& problem) const {
    return std::ranges::any_of(problem.windows, [&](const SegmentedProblem::Window& window) {
      return std::abs(strides_[window.parameter]) > (window.upper - window.lower) / 4;
    });
  }

private:
  Vector strides_;
};

bool is_better(const Solution& candidate, const Solution& best) {
  return candidate.converged() && (!best.converged() || candidate.claimed_cost < best.claimed_cost);
}

Solution walk_through_orders(const std::shared_ptr<const NormalForm>& form, const Request& request,
                             const ProgramSolver& solve, Vector parameters,
                             const Trajectory* warm) {
  SegmentedProblem best_chain = segmented(form, parameters, MovingBreakpoints::followed);
  Solution best = solve_segments(best_chain, request, solve, warm, Depth::refined);
  std::set<Vector> tried{edges_of(best_chain)};
  Walk walk(parameters.size());
  for (int count = 1; is_usable(best.trajectory) && !request.progress.exhausted(); ++count) {
    // Even a time that presses on nothing may have come to breakpoints that were too far to be
    // seen.
    if (!walk.advance(best_chain, best.trajectory, parameters) && best.converged()) {
      break;
    }
    if (count == most_orders) {
      best.end(Status::iteration_limit,
               fmt::format("a free time is still moving past fixed ones after {} solves; give it a "
                           "better guess",
                           count));
      break;
    }
    SegmentedProblem chain = segmented(form, parameters, MovingBreakpoints::followed);
    Solution candidate;
    if (tried.insert(edges_of(chain)).second) {
      Trajectory start = best.trajectory;
      start.parameters = parameters;
      candidate = solve_segments(chain, request, solve, best.converged() ? &start : nullptr,
                                 Depth::refined);
    }
    // While no order has been feasible, the walk goes on in the direction in which it is pressed.
    if (is_better(candidate, best) || (!best.converged() && is_usable(candidate.trajectory))) {
      best = std::move(candidate);
      best_chain = std::move(chain);
    } else if (walk.has_leapt(best_chain)) {
      walk.slow_down();
    } else {
      break;
    }
  }
  if (tried.size() > 1) {
    best.details["orders"] = static_cast<std::int64_t>(tried.size());
  }
  return best;
}

} // namespace

bool is_usable(const Trajectory& trajectory) {
  return !trajectory.empty() && trajectory.times.back() > trajectory.times.front() &&
         std::isfinite(max_norm(trajectory.states) + max_norm(trajectory.parameters));
}

Solution solve_in_best_order(const std::shared_ptr<const NormalForm>& form, const Request& request,
                             const ProgramSolver& solve, Vector parameters,
                             const Trajectory* warm) {
  const SegmentedProblem loose = segmented(form, parameters, MovingBreakpoints::missed);
  if (!loose.missed_breakpoints && loose.windows.empty()) {
    return solve_segments(loose, request, solve, warm, Depth::refined);
  }
  Solution rough;
  if (loose.missed_breakpoints && warm == nullptr) {
    const Progress::Allowance allowance(request.progress, rough_iterations);
    rough = solve_segments(loose, request, solve, nullptr, Depth::first_mesh);
    if (rough.status != Status::infeasible && is_usable(rough.trajectory)) {
      parameters = rough.trajectory.parameters;
      warm = rough.converged() ? &rough.trajectory : nullptr;
    }
  }
  return walk_through_orders(form, request, solve, std::move(parameters), warm);
}

} // namespace ocbench::transcription
