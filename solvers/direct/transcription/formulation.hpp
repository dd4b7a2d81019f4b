#pragma once

#include "direct/transcription/block.hpp"
#include "direct/transcription/scheme.hpp"
#include "direct/transcription/segment.hpp"
#include "model/standard_form.hpp"

namespace ocbench::transcription {

/// The expressions of a problem at another point.
std::vector<Expression> at_point(const std::vector<Expression>& expressions, const Expression& time,
                                 const std::vector<Expression>& states,
                                 const std::vector<Expression>& controls);

std::vector<Expression> to_expressions(const std::vector<Symbol>& list);

/// A variable or a constraint that each interval has between its nodes.
struct InnerPoint {
  /// That of the state or control which it is, or which it bounds. Path constraints are counted
  /// after the segment's columns.
  int column = 0;
  double position = 0; ///< from 0 to 1 along the interval
  /// The share of the interval that it stands for, in a sum of multipliers.
  double weight = 0;
};

/// What a transcription does at each interval, each node and both ends of a segment, on any mesh.
struct Formulation {
  /// `own` must outlive this. `before` is null for the first segment.
  Formulation(const Segment& own, const Segment* before, Scheme chosen);

  const Segment& segment;
  const Problem& problem;
  Scheme scheme;
  int states;
  int controls;
  int parameters;
  std::vector<Constraint> path;
  std::vector<Constraint> terminal;

  /// The values of algebraic variables, and the middle Bézier point of each quadratic control. A
  /// Bézier curve stays between its points, so bounds on them hold all along the interval.
  std::vector<InnerPoint> inner_controls;
  std::vector<InnerPoint> inner_states;
  std::vector<InnerPoint> inner_rows;

  /// Whether each path constraint is settled, at that end, without a row of its own.
  std::vector<bool> settled_at_start;
  std::vector<bool> settled_at_end;
  bool path_has_controls = false;
  /// The derivatives do not depend on the variables or the multipliers.
  bool linear_quadratic = false;

  /// In the last (x, u, p) of the segment before, and then the links' targets: a defect for each.
  Block links;
  /// In (x, u, p, inner controls, next u, inner states, next x): the running cost, a defect for
  /// each inner state and each next x, and then the inner rows. A defect is x + integral of the
  /// rate - that state, so that the multipliers are costates.
  Block interval;
  /// In (x, u, p): the cost of the readings, and the path constraints. Its data are the sum of the
  /// weights and the mean of the readings, for each measured quantity.
  Block node;
  /// In (x, u, p): the terminal cost and constraints.
  Block end;
  /// Of (x, u, p, t). It is not compiled for the schemes that have inner states.
  Function rates;

  /// The number of variables at a node.
  int width() const { return states + controls; }
  int defects() const { return states + static_cast<int>(inner_states.size()); }
  bool is_bezier_point(const InnerPoint& point) const {
    return point.column >= states && !segment.is_algebraic(point.column - states);
  }
  /// Nothing depends on the controls at the last node.
  bool last_controls_unused() const { return order_of(scheme) == 1 && !path_has_controls; }
};

/// One for each segment.
using Formulations = std::vector<Formulation>;

Formulations formulations_of(const SegmentedProblem& problem, Scheme scheme);

} // namespace ocbench::transcription
