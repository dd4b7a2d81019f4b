#include "optimality/costate_check.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

namespace ocbench::optimality {
namespace {

/// A factor explains an error above the first if it leaves less than the second part of it.
constexpr double notable_error = 0.02;
constexpr double explained_part = 0.2;

struct Sample {
  double weight;
  double given;
  double found;
};

double relative_error(const std::vector<Sample>& samples, double factor, double least_size) {
  double error = 0;
  double size = 0;
  for (const Sample& sample : samples) {
    error += sample.weight * std::abs(sample.given / factor - sample.found);
    size += sample.weight * std::abs(sample.found);
  }
  return error / std::max(size, least_size);
}

/// Each costate at the middle of each interval between rows that give it, where no jump blurs it.
std::vector<Sample> costate_samples(const Subject& subject, const FirstOrder& conditions,
                                    const Trajectory& answer) {
  const Vector& boundaries = subject.schedule().boundaries;
  const double stretch = subject.horizon() / (answer.times.back() - answer.times.front());
  std::vector<Sample> samples;
  for (int i = 0; i < subject.form.own_states; ++i) {
    for (int row = 0, before = -1; row < answer.rows(); ++row) {
      if (!std::isfinite(answer.costates[row][i])) {
        continue;
      }
      const double length = before < 0 ? 0 : answer.times[row] - answer.times[before];
      const double time =
          boundaries[0] + stretch * (answer.times[row] - length / 2 - answer.times[0]);
      const Trajectory& path = conditions.extremals[phase_at(boundaries, time)].path;
      if (length > 0 && !path.empty()) {
        const auto node =
            static_cast<int>(std::lower_bound(path.times.begin() + 1, path.times.end() - 1, time) -
                             path.times.begin());
        const referee::Interval around{path.times[node - 1], path.times[node],
                                       path.costates[node - 1], path.costates[node]};
        samples.push_back(
            {length * stretch / subject.horizon() * subject.distance({SymbolKind::state, i}),
             (answer.costates[before][i] + answer.costates[row][i]) / 2,
             around.control(i, time - around.start)});
      }
      before = row;
    }
  }
  return samples;
}

} // namespace

std::optional<CostateComparison>
compare_costates(const Subject& subject, const FirstOrder& conditions, const Trajectory& answer) {
  if (answer.costates.rows() != answer.rows() ||
      answer.costates.columns() != subject.form.own_states) {
    return {};
  }
  const std::vector<Sample> samples = costate_samples(subject, conditions, answer);
  if (samples.empty()) {
    return {};
  }
  // Costates that could not change the cost by the tolerance are as good as zero.
  const double least_size = std::sqrt(subject.tolerance) * subject.cost_unit();
  CostateComparison comparison{relative_error(samples, 1, least_size)};

  double overlap = 0;
  double norm = 0;
  for (const Sample& sample : samples) {
    overlap += sample.weight * std::copysign(1.0, sample.found) * sample.given;
    norm += sample.weight * std::abs(sample.found);
  }
  const double factor = overlap / norm;
  const double allowed = explained_part * std::min(comparison.error, 0.5);
  if (comparison.error > notable_error && norm > least_size &&
      relative_error(samples, factor, least_size) < allowed) {
    comparison.slip =
        std::abs(factor + 1) < notable_error
            ? "the answer's costates have the wrong sign"
            : fmt::format("the answer's costates are off by a constant factor of {:.3g}", factor);
    comparison.slip +=
        " (ours are those of H = L + costates'f, for the minimised cost in real time)";
  }
  return comparison;
}

} // namespace ocbench::optimality
