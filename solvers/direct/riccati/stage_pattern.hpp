#pragma once

#include "direct/transcription/formulation.hpp"
#include "numerics/packs.hpp"

namespace ocbench::riccati {

/// The counts of an interval's variables, as Recursion names them.
struct StageSizes {
  StageSizes(const transcription::Formulation& form, bool exact_defects)
      : states(form.states), controls(form.controls), parameters(form.parameters),
        inner_controls(static_cast<int>(form.inner_controls.size())),
        inner_states(static_cast<int>(form.inner_states.size())),
        exact(exact_defects ? inner_states + states : 0) {}

  /// Where one of the next node's (x, u, p) is among an interval's variables.
  int from_next(int i) const {
    if (i < states) {
      return all - states + i;
    }
    return i < width ? kept + inner_controls + i - states : i;
  }
  int inner() const { return inner_controls + inner_states; }
  /// Where an inner control or state is among them.
  int from_inner(int i) const { return kept + i + (i < inner_controls ? 0 : controls); }

  int states;
  int controls;
  int parameters;
  int inner_controls;
  int inner_states;
  int exact;
  int width = states + controls;
  int kept = width + parameters;
  int all = kept + inner_controls + inner_states + width;
  int reduced = all - exact;
  int own_stride = packs::padded(all); ///< of a matrix in all of them
};

/// The entries that an interval's own matrix H can have, sorted by what the recursion does with
/// them. H holds the Hessian, the weighted rows and the inner variables' diagonal.
struct StagePattern {
  /// Each is an offset in an array.
  struct Move {
    int from;
    int to;
  };

  struct Entry {
    int index;
    int row;
    int column;
  };

  /// `stride` is that of the recursion's matrices.
  StagePattern(const transcription::Formulation& form, const StageSizes& sizes, int stride);

  /// H is the Hessian alone, and is read from the list of its entries. Otherwise it is read from a
  /// lower triangle, in which it has these `places`.
  bool is_hessian = false;
  std::vector<int> places;

  /// Between reduced variables: they join the reduced matrix as they are.
  std::vector<Move> direct;
  /// Between a next state and the next node's (x, u, p): they join that node's cost to go.
  std::vector<Move> later;
  /// The rest are the *coupling*, a sparse matrix with a row for each variable and a column for
  /// each exact one. These give each entry's place in H and its column, and each row's first entry.
  std::vector<int> sources;
  std::vector<int> columns;
  std::vector<int> row_starts;
  /// From the rows of the reduced variables to their dense transpose.
  std::vector<Move> transposed;
  /// All its entries, diagonal by diagonal, so that in a product none waits for the one before.
  std::vector<Entry> interleaved;
};

/// An order of the exact variables, and of their defects, that keeps the entries of the defects'
/// Jacobian near the diagonal (reverse Cuthill-McKee).
std::vector<int> banded_order(const transcription::Block& interval, const StageSizes& sizes);

} // namespace ocbench::riccati
