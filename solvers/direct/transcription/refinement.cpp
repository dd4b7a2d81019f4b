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

} // namespace

Vector refined_mesh(const Vector& mesh, const ErrorEstimate& estimate, double tolerance,
                    int order) {
  const std::size_t steps = mesh.size() - 1;
  Vector parts(steps, 1);
  // Switches and junctions have errors of a lower order than the scheme's.
  equidistribute(estimate.cost_errors, estimate.cost_error / (0.25 * tolerance), std::min(order, 3),
                 parts);

  const double worst = *std::max_element(estimate.violations.begin(), estimate.violations.end());
  const double drift =
      std::max({estimate.state_drift, 2 * estimate.cost_drift, 2 * (estimate.violation - worst)});
  equidistribute(estimate.state_errors, drift / (0.35 * tolerance), order, parts);

  const double allowed = std::max(0.5 * tolerance, std::min(worst, largest_error) / most_gain);
  Vector finer{mesh.front()};
  for (std::size_t k = 0; k < steps; ++k) {
    const double length = mesh[k + 1] - mesh[k];
    const double wanted = std::max(parts[k], std::sqrt(estimate.violations[k] / allowed));
    const int count =
        static_cast<int>(std::ceil(std::min({wanted, most_parts, length / shortest_interval})));
    for (int part = 1; part < count; ++part) {
      finer.push_back(mesh[k] + length * part / count);
    }
    finer.push_back(mesh[k + 1]);
  }
  return finer;
}

} // namespace ocbench::transcription
