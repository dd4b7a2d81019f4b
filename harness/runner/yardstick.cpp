#include "runner/yardstick.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "runner/cpu_time.hpp"

namespace ocbench {
namespace {

constexpr int size = 6;
constexpr int stages = 1000;
constexpr int sweeps = 4;
using Block = std::array<std::array<double, size>, size>;

/// What solvers spend their time on: a sweep through a few hundred kilobytes of small matrices,
/// with products, divisions and a library function. It is bound by throughput as they are, so it
/// slows as they do when another process shares the core.
double sweep(std::vector<Block>& blocks) {
  for (int stage = 1; stage < stages; ++stage) {
    const Block& last = blocks[stage - 1];
    Block& block = blocks[stage];
    const double angle = std::sin(0.001 * stage + last[0][0]);
    for (int i = 0; i < size; ++i) {
      const double scale = 1 / (8 + last[i][i] * last[i][i]);
      for (int j = 0; j < size; ++j) {
        double sum = angle + i - j;
        for (int k = 0; k < size; ++k) {
          sum += last[i][k] * last[k][j];
        }
        block[i][j] = scale * sum;
      }
    }
  }
  return blocks.back()[0][0];
}

} // namespace

double measure_yardstick() {
  std::vector<Block> blocks(stages);
  double fastest = std::numeric_limits<double>::infinity();
  for (int round = 0; round < 4; ++round) {
    const double start = own_cpu_seconds();
    for (int k = 0; k < sweeps; ++k) {
      volatile const double kept = sweep(blocks);
      blocks[0][0][0] = kept;
    }
    fastest = std::min(fastest, own_cpu_seconds() - start);
  }
  return fastest;
}

// A shared core flips between two speeds, a factor of two apart. A median would jump from one to
// the other, while the geometric mean moves as that of the solvers' times does.
double typical_yardstick(const std::vector<double>& samples) {
  const double interrupted = 3 * *std::min_element(samples.begin(), samples.end());
  double sum = 0;
  for (const double sample : samples) {
    sum += std::log(std::min(sample, interrupted));
  }
  return std::exp(sum / static_cast<double>(samples.size()));
}

double yardstick_spread(std::vector<double> samples) {
  std::sort(samples.begin(), samples.end());
  const std::size_t tenth = samples.size() / 10;
  return samples[samples.size() - 1 - tenth] / samples[tenth] - 1;
}

} // namespace ocbench
