#pragma once

#include "direct/transcription/segment.hpp"
#include "expression/function.hpp"

namespace ocbench::transcription {

/// What an integrator reads and writes for one piece of an interval, which it crosses in a few
/// equal steps. The explicit and the implicit integrator share this layout.
///
/// The inputs are the states; the controls at the start, those at the end, and their bends (Arc);
/// the parameters; the time; and the length. The outputs are the integral of the running cost, and
/// then for the start and the end of each step: the states, the algebraic variables, and the two
/// sides of each path relation, with the one that should be the smaller first.
struct PieceLayout {
  /// With so many, the error is about 2% of Hermite-Simpson's on the same piece.
  static constexpr int steps = 4;
  static constexpr int samples = steps + 1;

  explicit PieceLayout(const Segment& segment)
      : states(segment.states()), controls(segment.problem.control_count()),
        parameters(segment.problem.parameter_count()),
        algebraics(static_cast<int>(segment.algebraics.size())),
        relations(static_cast<int>(segment.problem.path.size())) {}

  int states;
  int controls;
  int parameters;
  int algebraics;
  int relations;

  int first_parameter() const { return states + 3 * controls; }
  int time() const { return first_parameter() + parameters; }
  int length() const { return time() + 1; }
  int inputs() const { return length() + 1; }

  int sample_size() const { return states + algebraics + 2 * relations; }
  int sample(int index) const { return 1 + index * sample_size(); }
  int outputs() const { return sample(samples); }

  /// A control's value at a share of the piece, in numbers or in expressions.
  template <typename Number>
  Number control_at(const Number* inputs, int control, double along) const {
    const Number* own = inputs + states + control;
    return (1 - along) * own[0] + along * own[controls] + along * (1 - along) * own[2 * controls];
  }
};

/// Both sides of each relation, with the one that should be the smaller first.
std::vector<Expression> sides_of(const std::vector<Relation>& relations);

/// Classical Runge-Kutta steps across a piece, for a segment without algebraic variables. After the
/// layout's outputs it writes two differences of slopes for each state, which reveal stiffness.
/// Without `bends` it takes the controls as straight.
Function compile_explicit_steps(const Segment& segment, bool bends);

} // namespace ocbench::transcription
