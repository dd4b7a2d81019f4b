#include "direct/transcription/refinement.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ocbench::transcription {
namespace {

/// An estimate on a coarse mesh is too rough to be followed further than this in one round.
constexpr double most_parts = 8;
constexpr double most_gain = 1e3;
constexpr double shortest_interval = 1e-13;
/// An error larger than the quantity itself says only that the interval is too long.
constexpr double largest_error = 1e3;
/// Switches and junctions have errors of a lower order than the scheme's.
constexpr int order_at_switches = 3;
/// The shares of the tolerance that the next mesh aims for. Smaller ones make it larger, and make a
/// further mesh less likely.
constexpr double cost_share = 0.25;
constexpr double drift_share = 0.35;
constexpr double violation_share = 0.5;
/// On stiff dynamics, the drift is taken for that of one place if it is below this multiple of the
/// largest local error, and below the second share of their sum.
constexpr double local_drift = 3;
constexpr double damped_drift = 0.6;
/// A boundary layer may have an interval cut into so many parts, and add this share to the steps.
constexpr double most_layer_parts = 32;
constexpr double layer_share = 0.1;

double total(const Vector& errors) {
  return std::accumulate(errors.begin(), errors.end(), 0.0, [](double sum, double error) {
    return sum + std::min(error, largest_error);
  });
}

/// Raises `parts` so that the sum of the errors falls by `gain` with the fewest nodes, if an error
/// falls with the given power of the number of parts. Every part then has the same error.
void equidistribute(const Vector& errors, double gain, int order, Vector& parts) {
  if (gain <= 1) {
    return;
  }
  Vector roots(errors.size());
  for (std::size_t k = 0; k < errors.size(); ++k) {
    roots[k] = std::pow(std::min(errors[k], largest_error), 1.0 / (order + 1));
  }
  const double target = total(errors) / std::min(gain, most_gain);
  const double factor = std::pow(total(roots) / target, 1.0 / order);
  for (std::size_t k = 0; k < errors.size(); ++k) {
    parts[k] = std::max(parts[k], factor * roots[k]);
  }
}

/// Raises `parts` so that each error falls to what is allowed, if it falls with the given power.
void level(const Vector& errors, double allowed, int order, Vector& parts) {
  for (std::size_t k = 0; k < parts.size(); ++k) {
    if (errors[k] > allowed) {
      parts[k] = std::max(parts[k], std::pow(errors[k] / allowed, 1.0 / order));
    }
  }
}

void round_up(Vector& parts, double most) {
  for (double& count : parts) {
    count = std::ceil(std::min(count, most));
  }
}

/// On stiff dynamics a junction has a boundary layer, where the violation falls more slowly than
/// elsewhere. Cutting those few intervals finely costs less than further meshes would.
void resolve_layers(const Vector& violations, double allowed, Vector& parts) {
  const double most_steps = (1 + layer_share) * total(parts);
  for (const int order : {1, 2}) {
    Vector finer = parts;
    level(violations, allowed, order, finer);
    round_up(finer, most_layer_parts);
    if (total(finer) <= most_steps) {
      parts = std::move(finer);
      return;
    }
  }
}

} // namespace

Meshes refined_meshes(const SegmentedProblem& problem, const Extremal& extremal,
                      const ErrorEstimate& estimate, double tolerance, Scheme scheme) {
  const int order = order_of(scheme);
  Vector parts(estimate.violations.size(), 1);
  equidistribute(estimate.cost_errors, estimate.cost_error / (cost_share * tolerance),
                 std::min(order, order_at_switches), parts);

  const double worst = std::ranges::max(estimate.violations);
  const Drift& drift = estimate.drift;
  const double amplified = std::max({drift.states, 2 * drift.cost, 2 * (drift.violation - worst)});
  const double excess = amplified / (drift_share * tolerance);
  const double largest = std::ranges::max(estimate.state_errors);
  if (is_radau(scheme) && amplified < local_drift * largest &&
      amplified < damped_drift * total(estimate.state_errors) && largest < largest_error) {
    // The errors die away where they arise, so only the large ones matter.
    level(estimate.state_errors, largest / excess, std::min(order, order_at_switches), parts);
  } else {
    equidistribute(estimate.state_errors, excess, order, parts);
  }

  // A violation between the nodes falls with the square of the length, or its cube if the controls
  // are quadratic.
  const double allowed =
      std::max(violation_share * tolerance, std::min(worst, largest_error) / most_gain);
  level(estimate.violations, allowed, scheme == Scheme::radau ? 3 : 2, parts);
  round_up(parts, most_parts);
  if (scheme == Scheme::radau) {
    resolve_layers(estimate.violations, allowed, parts);
  }

  Meshes meshes;
  std::size_t interval = 0;
  for (std::size_t s = 0; s < extremal.arcs.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Arc& arc = extremal.arcs[s];
    const double shortest = std::max(shortest_interval, 4 * segment.jump_length);
    Vector& finer = meshes.emplace_back(1, arc.mesh.front());
    for (int k = 0; k < arc.steps(); ++k, ++interval) {
      const double length = arc.length(k);
      const int count = static_cast<int>(std::ceil(std::min(parts[interval], length / shortest)));
      for (int part = 1; part < count && !segment.instant; ++part) {
        finer.push_back(arc.mesh[k] + length * part / count);
      }
      finer.push_back(arc.mesh[k + 1]);
    }
  }
  return meshes;
}

} // namespace ocbench::transcription
