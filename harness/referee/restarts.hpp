#pragma once

#include <vector>

#include "referee/probes.hpp"

namespace ocbench::referee {

/// The jumps that keep a replay of unstable dynamics near the returned states. A jump lies in the
/// directions that the dynamics have amplified, so errors in all other directions add up as they do
/// in a replay without jumps.
class Restarts {
public:
  /// Each state is measured in its unit.
  Restarts(const NormalForm& form, const Schedule& schedule, const Vector& units);

  /// The number of jumps: none unless the dynamics are unstable.
  int count() const;
  /// If a jump belongs at this row, adds it to the replayed states.
  void apply(int row, double* states);

private:
  struct Cut {
    int row = 0;
    /// Orthonormal rows, of which the first j span the j directions that have grown the most.
    Matrix directions;
    /// How the last cut's directions arrived here: direction j became the sum over i <= j of
    /// growth[i][j] times direction i. These are the factors of the QR method for Lyapunov
    /// exponents.
    Matrix growth;
    /// Each direction's greatest growth up to here from any row since the last cut. Round-off
    /// strikes at every time, so decay earns no credit against later growth.
    Vector latest_growth;
    int amplified = 0; ///< how many of the directions the jump may use
  };

  void follow_directions(const NormalForm& form, const std::vector<int>& rows, int count);
  bool choose_amplified();
  Vector correction(const Cut& cut, const Cut& next, const Vector& rest);

  const Schedule& schedule_;
  Vector units_;
  std::vector<Cut> cuts_; ///< and then the last row
  Probes probe_;
};

} // namespace ocbench::referee
