#include "direct/transcription/instability.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/dense.hpp"

namespace ocbench::transcription {
namespace {

// A replay may be cut beyond 10,000, into pieces that amplify by 100. Both figures here err on the
// side of asking more of the mesh.
constexpr double unstable_amplification = 3e4;
constexpr double piece_amplification = 150;

/// Follows one disturbance of each state through the linearised defects.
class Disturbances {
public:
  Disturbances(const StagedProgram& program, const Extremal& extremal)
      : part_(program.intervals()), states_(program.formulation().states), sizes_(states_),
        next_(states_, states_), implicit_(states_, states_), factor_(states_) {
    for (int i = 0; i < states_; ++i) {
      sizes_[i] = program.formulation().problem.states[i].scale;
      for (int k = 0; k <= extremal.steps(); ++k) {
        sizes_[i] = std::max(sizes_[i], std::abs(extremal.values[k][i]));
      }
    }
    reset();
  }

  void reset() { columns_ = identity(states_); }

  /// Crosses interval k, and returns the largest amplification since the last reset.
  double cross(int k) {
    const Block& block = *part_.block;
    const int first_next = block.columns - states_;
    next_.fill(0);
    implicit_.fill(0);
    for (int entry = 0; entry < block.row_starts[states_]; ++entry) {
      const auto [row, column] = block.jacobian[entry];
      const double slope = part_.derivatives[k][entry] / sizes_[row];
      if (column < states_) {
        add_scaled(next_[row], slope * sizes_[column], columns_[column], states_);
      } else if (column >= first_next) {
        implicit_[row][column - first_next] = -slope * sizes_[column - first_next];
      }
    }
    factor_.factorise(implicit_.data());
    factor_.solve(next_.data(), states_);
    std::swap(columns_, next_);
    double largest = 0;
    for (int j = 0; j < states_; ++j) {
      largest = std::max(largest, renew(j));
    }
    return largest;
  }

private:
  /// Errors arise at every node, so a disturbance that has shrunk is brought back to size 1.
  double renew(int j) {
    double size = 1e-100;
    for (int i = 0; i < states_; ++i) {
      size = std::max(size, std::abs(columns_[i][j]));
    }
    for (int i = 0; size < 1 && i < states_; ++i) {
      columns_[i][j] /= size;
    }
    return size;
  }

  const StagedProgram::Part& part_;
  int states_;
  Vector sizes_;
  Matrix columns_;
  Matrix next_;
  Matrix implicit_;
  LuFactor factor_;
};

} // namespace

std::vector<int> cuts_for_instability(const StagedProgram& program, const Extremal& extremal) {
  Disturbances disturbances(program, extremal);
  bool unstable = false;
  for (int k = 0; k < program.steps() && !unstable; ++k) {
    unstable = disturbances.cross(k) > unstable_amplification;
  }
  std::vector<int> cuts;
  disturbances.reset();
  for (int k = 0; k + 1 < program.steps() && unstable; ++k) {
    if (disturbances.cross(k) > piece_amplification) {
      cuts.push_back(k + 1);
      disturbances.reset();
    }
  }
  return cuts;
}

} // namespace ocbench::transcription
