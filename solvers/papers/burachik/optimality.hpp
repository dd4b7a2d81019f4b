#pragma once

#include "papers/burachik/projector.hpp"

namespace ocbench::burachik {

/// One use of a projector: what went in, and the path that came out.
struct Projection {
  explicit Projection(const DiscreteProblem& problem)
      : weights(problem.make_path()), pull(weights), path(weights) {}

  Path weights;
  Path pull;
  Path path;
};

/// A point in the box B with the multipliers of its bounds, as densities in time: positive at an
/// upper bound (the paper's mu^1) and negative at a lower one (-mu^2). It is what passes from one
/// mesh, metric or method to the next.
struct Estimate {
  Path values;
  Path multipliers;
};

/// A bound on how far the projected path's cost is from the discrete optimum, in the referee's
/// measure. `split` lists the variables whose weight and pull are not simply their cost's.
double duality_gap(const DiscreteProblem& problem, const std::vector<int>& split,
                   const Projection& projection);

/// Looks for a hyperplane that separates the box from the affine set (Farkas's lemma).
class InfeasibilityTest {
public:
  explicit InfeasibilityTest(const DiscreteProblem& problem)
      : problem_(problem), pull_(problem.make_path()), moved_(pull_) {}

  /// True if no path on this mesh, up to a million times the size of the projected one, keeps
  /// within the bounds. `nearest` is the point in the box that the iteration pairs with the
  /// projected path, with a row for each split variable.
  bool proves(Projector& projector, const Projection& projection, const std::vector<int>& split,
              const Path& nearest, double tolerance);

private:
  const DiscreteProblem& problem_;
  Path pull_;
  Path moved_;
};

} // namespace ocbench::burachik
