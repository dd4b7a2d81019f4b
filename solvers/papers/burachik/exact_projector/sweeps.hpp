#pragma once

#include "papers/burachik/published/discrete_problem.hpp"

namespace ocbench::burachik {

/// The data of the Riccati recursion behind the orthogonal projector.
///
/// A control acts on the intervals on both sides of its node. The carried state s_k = x_k - D_k u_k
/// leaves out its action on the earlier one, which gives the usual form, for k = 0 to N:
///
///     s_{k+1} = F_k s_k + G_k u_k + d_k,   with s_0 = x_0 and s_{N+1} = x_N.
///
/// With multipliers nu on the terminal constraints, the cost from node k on is
/// s'P s / 2 - descent's + nu'(sensitivity s + drift) - nu'(gramian) nu / 2 and a constant.
struct Recursion {
  int states = 0;
  int controls = 0;
  int constraints = 0; ///< rows of `sensitivity`; those beyond the problem's own are zero
  int nodes = 0;

  /// One row for each node, as StageLayout says; or the first, the inner and the last node's.
  Matrix stages;
  /// One row for each node: the feedback gain, the controls' response to -nu (transposed), and
  /// the inverse of the controls' curvature; for the smallest sizes, also the closed loop.
  Matrix gains;
  /// P_{k+1} d_k for each node, or no rows if every d is zero.
  Matrix offsets;
  /// The controls without their feedback and their response to nu, for each node.
  Matrix feedforward;

  /// These hold the values at the end before a backward sweep, and those at the start after it.
  Matrix curvature;   ///< P
  Matrix sensitivity; ///< of the terminal constraints to the carried state
  Matrix gramian;
  Vector drift;
  Vector descent;
  Vector forced_response; ///< what the feedforward adds to the terminal constraints' values

  Vector scratch; ///< for sizes that have no kernel of their own

  const double* stage(int node) const {
    if (stages.rows() == nodes) {
      return stages[node];
    }
    return stages[static_cast<int>(node > 0) + static_cast<int>(node == nodes - 1)];
  }
};

/// Where a stage's matrices start. Each is stored with its transpose, because a product runs
/// fastest along rows.
struct StageLayout {
  constexpr StageLayout(int n, int m)
      : g(n * n), d(g + n * m), f_transposed(d + n * m), g_transposed(f_transposed + n * n),
        d_transposed(g_transposed + n * m), offset(d_transposed + n * m), size(offset + n) {}

  int f = 0;
  int g;
  int d;
  int f_transposed;
  int g_transposed;
  int d_transposed;
  int offset;
  int size;
};

/// The three passes over the nodes, compiled for a problem's sizes where those are small.
struct Sweeps {
  /// Fills `gains` and `offsets`, and carries the matrices and `drift` back to the start.
  void (*factorise)(Recursion& recursion, const Path& weights);
  /// Fills `feedforward`, and carries `descent` and `forced_response` back to the start. Unless it
  /// is null, `descents` receives the descent at every node.
  void (*backward)(Recursion& recursion, const Path& pull, Matrix* descents);
  void (*forward)(Recursion& recursion, const double* initial_states, const double* multipliers,
                  Path& path);
  /// How many rows of `sensitivity` the passes take.
  int constraints;
  int gain_size; ///< the length of a row of `gains`
};

Sweeps sweeps_for(int states, int controls, int constraints);

} // namespace ocbench::burachik
