#pragma once

#include <string>
#include <vector>

#include <ocbench/problem.hpp>

/// A switch chooses among smooth pieces: the condition of an `if`, the value of `sign`, `floor` or
/// `ceil` (`mod` has a `floor` in it), or the piece of a table that an argument falls in.
///
/// A switch on t alone acts at breakpoints that are known beforehand. To count one on t and
/// parameters among them, as in `if(t < t1, 1, 0)`, put numbers in for the parameters first.
namespace ocbench {

/// The lowest derivative that may jump at a switch: 0 for a condition or a `previous` table, 1 for
/// a kink, 2 for `pchip` and 3 for a cubic spline.
using JumpOrder = int;

struct Breakpoint {
  double time = 0;
  JumpOrder order = 0;
};

/// What is evaluated all along a problem of one phase: the rates, the running cost, and both sides
/// of the path relations and of the algebraic equations.
std::vector<Expression> stage_expressions(const Problem& phase);

/// The sorted times, strictly between `from` and `to`, at which a switch on t alone acts, or an
/// `abs`, `min` or `max` of t alone has its kink. Times that differ only by rounding, from one
/// another or from the ends, count as one. Throws InputError if there are more than the limit.
std::vector<Breakpoint> breakpoints(const std::vector<Expression>& expressions, double from,
                                    double to);

/// The expressions with each switch on t alone decided at the time `inside`, and all else still at
/// t. With `inside` the middle of an interval that has no breakpoint within it, they are smooth on
/// the closed interval, and give the one-sided limits at its ends. `inside` is usually an auxiliary
/// symbol. Apply this before any change of the time's units.
std::vector<Expression> decided_at(const std::vector<Expression>& expressions,
                                   const Expression& inside);

/// A switch on anything but t alone. Its `mode` is a whole number that names the piece.
struct StateSwitch {
  /// What the mode should be at this point. It may use the modes of earlier switches. It is NaN if
  /// the switch's argument is, which does no harm in a branch that is not taken.
  Expression mode;
  /// The switching function: positive while the held mode is right, and negative once it is wrong.
  Expression margin;
  /// The difference of a condition's sides, or the argument of the function or table.
  Expression argument;
  JumpOrder order = 0;
};

struct HeldSwitches {
  /// With the mode of switch k read from the auxiliary symbol `first_auxiliary + k`. They are
  /// smooth in the states while the modes are held.
  std::vector<Expression> expressions;
  std::vector<StateSwitch> switches; ///< each after those that it uses
};

/// Takes out the switches that use a state, a control or a parameter, so that an integrator can
/// hold them during a step and locate their crossings. `abs`, `min` and `max` stay as they are, and
/// so do tables that are smoother than `highest`.
HeldSwitches hold_switches(const std::vector<Expression>& expressions, int first_auxiliary,
                           JumpOrder highest = 3);

/// One argument of one use of a table, with the table's first and last knot for it.
struct TableArgument {
  std::string table;
  int position = 0; ///< 0, or 1 for the second argument of a grid
  Expression value; ///< NaN where the use is in a branch of `if` that is not taken
  double first = 0;
  double last = 0;
  bool stepped = false; ///< `previous`, whose last value is meant to hold beyond the last knot
};

/// Call it before `decided_at` or `hold_switches`, which spell tables out as polynomials.
std::vector<TableArgument> table_arguments(const std::vector<Expression>& expressions);

} // namespace ocbench
