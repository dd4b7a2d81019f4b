#pragma once

#include <memory>

#include "papers/burachik/published/discrete_problem.hpp"

namespace ocbench::burachik {

/// The projector onto the affine set A of paths that obey the dynamics and the end conditions
/// (Theorem 2), in the norm that has a weight for each variable at each node.
///
/// The point z to project comes as its `pull`, weight times z. So a variable of no weight can still
/// have a linear cost. A terminal cost is part of what is minimised, which makes this the proximal
/// map of that cost on A.
class Projector {
public:
  Projector() = default;
  Projector(const Projector&) = delete;
  Projector& operator=(const Projector&) = delete;
  virtual ~Projector() = default;

  /// Does all the work that does not depend on the point. False if it met a NaN or an infinity.
  virtual bool factorise(const Path& weights) = 0;
  /// The path y in A that minimises the sum of weight * y^2 / 2 - pull * y. Allocates nothing.
  virtual void project(const Path& pull, Path& result) = 0;

  /// The last projection's costates, a row for each node. With the weights 1/beta these are the
  /// problem's own costates at a fixed point: Conjecture 1, with alpha = gamma / (1 - gamma).
  virtual Matrix costates(const Path& weights, const Path& pull, const Path& result) = 0;
  /// The last projection's multipliers of the terminal constraints.
  virtual const Vector& terminal_multipliers() const = 0;
};

/// One use of a projector: what went in, and the path that came out.
struct Projection {
  explicit Projection(const DiscreteProblem& problem)
      : weights(problem.make_path()), pull(weights), path(weights) {}

  Path weights;
  Path pull;
  Path path;
};

/// Algorithm 2: single shooting with Euler's method. All weights must be the same multiple of
/// their node's span.
std::unique_ptr<Projector> shooting_projector(const DiscreteProblem& problem);
/// Whether the problem has Algorithm 2's end conditions: all states fixed at both ends, and no
/// terminal cost.
bool can_shoot(const LinearQuadratic& model);

} // namespace ocbench::burachik
