#pragma once

#include <ocbench/progress.hpp>

#include "papers/burachik/published/projector.hpp"

namespace ocbench::burachik {

/// Two proofs that a discrete problem is infeasible, from the last projection of an orthogonal
/// projector. Each returns true if it holds, after ending the solution with the reason.
class InfeasibilityTest {
public:
  InfeasibilityTest(const DiscreteProblem& problem, const std::vector<int>& split,
                    Projector& projector, const Projection& projection, double tolerance,
                    Progress& progress)
      : problem_(problem), split_(split), projector_(projector), projection_(projection),
        tolerance_(tolerance), progress_(progress), pull_(problem.make_path()), moved_(pull_) {}

  /// The affine set is empty, since even the projection misses the end conditions.
  bool ends_are_unreachable(Solution& solution);

  /// A hyperplane separates the box from the affine set (Farkas's lemma), for paths up to a million
  /// times the size of the projected one. `box_point` is the point that the iteration pairs with
  /// the projected path, with a row for each split variable.
  bool bounds_cannot_be_met(const Path& box_point, Solution& solution);

private:
  bool separates(const Path& box_point);
  bool end(Solution& solution, std::string reason);

  const DiscreteProblem& problem_;
  const std::vector<int>& split_;
  Projector& projector_;
  const Projection& projection_;
  double tolerance_;
  Progress& progress_;
  Path pull_;
  Path moved_;
};

} // namespace ocbench::burachik
