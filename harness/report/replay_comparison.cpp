#include "report/replay_comparison.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/normal_form.hpp"
#include "referee/examination.hpp"
#include "report/words.hpp"
#include "runner/readings.hpp"
#include "runner/thinning.hpp"

namespace ocbench {
namespace {

constexpr int most_replay_rows = 500;

/// At a jump the replay has several rows at one time, and the nearest counts. NaN if the file has
/// no value, or the replay did not get so far.
double distance_from_replay(const Trajectory& replay, double time, int state, double value) {
  const double slack = 1e-12 * std::max(std::abs(time), replay.times.back() - replay.times.front());
  double distance = std::nan("");
  for (auto row = std::ranges::lower_bound(replay.times, time - slack);
       row != replay.times.end() && *row <= time + slack; ++row) {
    const double* replayed = replay.states[static_cast<int>(row - replay.times.begin())];
    distance = std::fmin(distance, std::abs(value - replayed[state]));
  }
  return distance;
}

} // namespace

ReplayComparison compare_with_replay(const Problem& problem, const Trajectory& given,
                                     double tolerance) {
  const referee::Examination examination = referee::examine(problem, given, tolerance);
  ReplayComparison comparison{thinned(examination.replay, most_replay_rows)};
  comparison.readings = readings_along(problem, comparison.replay);
  const bool rejected = examination.judgement.verdict == Verdict::infeasible;
  const Vector boundaries = phase_boundaries(problem, given.parameters);
  const auto divisor = [&](double time, int state) {
    // A replay that broke off has no scales.
    const std::vector<ErrorScales>& phases = examination.details.scales.phases;
    return phases.empty() ? problem.states[state].scale
                          : phases[phase_at(boundaries, time)].states[state].motion;
  };
  const int rows = examination.replay.empty() || given.states.empty() ? 0 : given.rows();
  for (int state = 0; state < problem.state_count(); ++state) {
    Curve curve{problem.states[state].name};
    for (int row = 0; row < rows; ++row) {
      const double time = given.times[row];
      const double distance =
          distance_from_replay(examination.replay, time, state, given.states[row][state]) /
          divisor(time, state);
      if (!std::isnan(distance)) {
        curve.x.push_back(time);
        curve.y.push_back(distance);
      }
      if (rejected && distance > tolerance &&
          (!comparison.parting || time < comparison.parting->time)) {
        comparison.parting = {curve.name, time};
      }
    }
    comparison.distances.push_back(curve.x.size() > 1 ? thinned(std::move(curve)) : Curve{});
  }
  return comparison;
}

std::string parting_words(const ReplayComparison& comparison) {
  if (comparison.parting) {
    return fmt::format("The file's {} first parts from the replay by more than the tolerance at "
                       "t = {}.",
                       comparison.parting->state, figure(comparison.parting->time, 6));
  }
  const auto given = [](const Curve& distance) { return !distance.x.empty(); };
  return std::ranges::any_of(comparison.distances, given)
             ? "The file's states stay within the tolerance of the replay, as far as it goes."
             : "";
}

} // namespace ocbench
