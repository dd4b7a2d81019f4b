#pragma once

#include <memory>

#include "direct/transcription/staged_program.hpp"

namespace ocbench::riccati {

using transcription::MeshedSegment;
using transcription::Part;

/// What a segment's recursion shares with the junctions at its ends.
struct SweepData {
  explicit SweepData(const MeshedSegment& own);

  /// Adds what belongs to a node to the lower triangle of a matrix in its (x, u, p).
  void add_node(int node, const double* diagonal, const double* weights, double* matrix,
                int stride) const;
  /// Adds the smoothing to the lower triangle of an interval's matrix.
  void add_smoothing(int interval, double* matrix, int stride) const;

  const MeshedSegment& segment;
  Vector smoothing; ///< for each control, the weight of its step's squared slope in time
  /// Each is in a node's (x, u, p). A recursion finds it for the node at which its pass begins, and
  /// leaves it for the node at which it ends. The first is the lower triangle of the cost to go;
  /// the second is that cost's slope in a backward pass, and the step in a forward one.
  Matrix cost_to_go;
  Vector carried;
  bool smooths = false;
};

/// The Riccati recursion over one segment.
///
/// An interval's variables are ordered (x, u, p, inner controls, next u, inner states, next x). The
/// cost to go is a quadratic in the first three, the *kept* ones. The linearised defects give the
/// last two, the *exact* ones, as G r + g, where r is all the others, the *reduced* ones. Then the
/// inner and next controls are eliminated by Cholesky steps, which succeed exactly when the Newton
/// system has the inertia of a minimum (Vanroye and others, FATROP, 2023).
///
/// The calls are those of Sweep. `weights` is the whole program's; the other arrays start at the
/// segment's first variable, or at its intervals' first row.
class Recursion {
public:
  Recursion() = default;
  Recursion(const Recursion&) = delete;
  Recursion& operator=(const Recursion&) = delete;
  virtual ~Recursion() = default;

  virtual bool condense() = 0;
  virtual bool factorise(const double* diagonal, const double* weights) = 0;
  virtual void backward(const double* gradient, const double* defects, bool same_defects) = 0;
  virtual void forward(double* step, double* multipliers, bool with_multipliers) = 0;
};

/// One with its sizes fixed at compile time, or null if there is none for this segment's. Without
/// `exact_defects` it treats the defects as it does the other rows.
std::unique_ptr<Recursion> fixed_recursion(SweepData& data, bool exact_defects);
/// One for any sizes. With `portable` it uses no instruction that some processors lack.
std::unique_ptr<Recursion> blocked_recursion(SweepData& data, bool exact_defects, bool portable);

/// Adds a part's weighted rows, from `first_row` on, to a lower triangle.
void add_rows(const Part& part, int place, int first_row, const double* weights, double* matrix,
              int stride);
/// Adds a part's Hessian, and its weighted rows from `first_row` on.
void add_curvature(const Part& part, int place, const double* weights, double* matrix, int stride,
                   int first_row = 0);

} // namespace ocbench::riccati
