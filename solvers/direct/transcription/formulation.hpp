#pragma once

#include <ocbench/options.hpp>

#include "direct/transcription/block.hpp"
#include "model/standard_form.hpp"

namespace ocbench::transcription {

/// Controls are linear on each interval, but for Euler's schemes, which hold the first value. The
/// backward one is no option: it serves only to find a start for stiff dynamics.
enum class Scheme { hermite_simpson, trapezoid, euler, backward_euler };

OptionSpec scheme_option();
Scheme chosen_scheme(const Options& options);
/// The power of the step length with which the scheme's error falls.
int order_of(Scheme scheme);

/// The problem on [0, 1], with a bound that keeps a free duration clear of zero.
Problem unit_problem_of(const Problem& problem);

/// The expressions of a problem at another point.
std::vector<Expression> at_point(const std::vector<Expression>& expressions, const Expression& time,
                                 const std::vector<Expression>& states,
                                 const std::vector<Expression>& controls);

std::vector<Expression> to_expressions(const std::vector<Symbol>& list);

/// An inequality that is also imposed in the middle of each interval.
struct MidpointRow {
  bool is_state_bound = false;
  int index = 0; ///< of the state or of the path constraint
};

/// What a transcription does at each interval, each node and the end, on any mesh.
struct Formulation {
  /// `unit_problem` is minimised, lies on [0, 1], and must outlive this.
  Formulation(const Problem& unit_problem, Scheme chosen);

  const Problem& problem;
  Scheme scheme;
  int states;
  int controls;
  int parameters;
  std::vector<Constraint> path;
  std::vector<Constraint> terminal;
  std::vector<MidpointRow> midpoint_rows;
  /// Whether each path constraint is settled by the fixed initial, or final, values alone.
  std::vector<bool> settled_at_start;
  std::vector<bool> settled_at_end;
  bool path_has_controls = false;
  /// The derivatives do not depend on the variables or the multipliers.
  bool linear_quadratic;

  /// In (x, u, p, next u, next x): the running cost, the defects, then the midpoint rows. A defect
  /// is x + integral of the rate - next x, so that its multiplier is a costate.
  Block interval;
  /// In (x, u, p): the path constraints.
  Block node;
  /// In (x, u, p): the terminal cost and constraints.
  Block end;

  /// The number of variables at a node.
  int width() const { return states + controls; }
  /// Nothing depends on the controls at the last node.
  bool last_controls_unused() const { return order_of(scheme) == 1 && !path_has_controls; }
};

/// A path constraint that the fixed initial or final values break on their own, in words.
std::optional<std::string> conflict_at_ends(const Formulation& form, const Vector& path_scales,
                                            double tolerance);

} // namespace ocbench::transcription
