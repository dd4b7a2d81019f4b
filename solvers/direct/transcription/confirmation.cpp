#include "direct/transcription/confirmation.hpp"

#include <algorithm>

#include "direct/transcription/error_estimate.hpp"
#include "direct/transcription/segmentation.hpp"
#include "direct/transcription/warm_start.hpp"

namespace ocbench::transcription {
namespace {

/// Two rows with one time become nodes this share of the segment to either side of it.
constexpr double jump_half_width = 1e-12;

/// A segment's own nodes, with one more for each of the answer's rows that lies between them.
Vector with_rows(const Segment& segment, const Vector& own, const Trajectory& answer) {
  const double start = time_at(segment.start, answer.parameters);
  const double end = time_at(segment.end, answer.parameters);
  const double apart = 4 * std::max(segment.jump_length, jump_half_width);
  const Vector& times = answer.times;
  Vector mesh = own;
  for (auto row = std::ranges::upper_bound(times, start); row != times.end() && *row < end; ++row) {
    const double side = (row[1] == *row ? -1 : 0) + (row[-1] == *row ? 1 : 0);
    const double node = segment.span() * ((*row - start) / (end - start) + side * jump_half_width);
    const auto after = std::ranges::lower_bound(own, node - apart);
    if (after != own.end() && *after > node + apart) {
      mesh.push_back(node);
    }
  }
  std::ranges::sort(mesh);
  return mesh;
}

} // namespace

bool replay_confirms(const std::shared_ptr<const NormalForm>& form, const Solution& solution,
                     double tolerance) {
  const Trajectory& answer = solution.trajectory;
  const SegmentedProblem problem = segmented(form, answer.parameters, MovingBreakpoints::followed);
  Meshes meshes = uniform_meshes(problem, 1);
  for (std::size_t s = 0; s < meshes.size(); ++s) {
    meshes[s] = with_rows(problem.segments[s], meshes[s], answer);
  }
  Scaler scaler(problem);
  Extremal extremal = warm_start(problem, scaler, answer, std::move(meshes), false);
  extremal.cost = solution.claimed_cost.value_or(infinity);
  const Scales scales = scaler.from_solution(extremal, scaler.from_guess(extremal));
  const Units units = UnitFinder(problem)(extremal, scales, tolerance);
  const Drift drift = ErrorEstimator(problem).without_gaps(extremal, units, tolerance).drift;
  return ErrorEstimate::safety * std::max(drift.cost, drift.constraints()) <= tolerance;
}

} // namespace ocbench::transcription
