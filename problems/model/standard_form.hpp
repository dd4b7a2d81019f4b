#pragma once

#include <string>
#include <vector>

#include <ocbench/trajectory.hpp>

#include "expression/calculus.hpp"

namespace ocbench {

/// A constraint as a residual that must be zero, or at most zero.
struct Constraint {
  Expression residual;
  bool equality = false;
};

Constraint to_constraint(const Relation& relation);

/// "x <= inf", which stands for no bound.
bool always_holds(const Relation& relation);

/// The `final` values in the order of the states, then the terminal relations.
std::vector<Constraint> terminal_constraints(const Problem& problem);
std::vector<Constraint> path_constraints(const Problem& problem);

/// +1 if the cost is minimised and -1 if it is maximised.
double cost_sign(const Problem& problem);

/// The same problem with its cost minimised.
Problem minimised(Problem problem);

/// The parameter that is the final time, if it is free.
std::optional<int> final_time_parameter(const Problem& problem);
double final_time_at(const Problem& problem, const Vector& parameters);

/// A number or one parameter, as `Problem::final_time` is.
Expression initial_time_of(const Problem& problem);
double initial_time_at(const Problem& problem, const Vector& parameters);
/// The initial time and then each phase's end, each a number or one parameter.
std::vector<Expression> boundaries_of(const Problem& problem);
/// The value of one of those.
double time_at(const Expression& boundary, const Vector& parameters);

struct TimeSpan {
  double first = 0;
  double last = 0;
};
/// From the first to the last time that a reading or `at()` names, if any does.
std::optional<TimeSpan> named_times(const Problem& problem);

/// The value of the time or a variable in one row.
double value_of(Symbol symbol, const Trajectory& trajectory, int row);

/// States, controls and parameters: the columns of a stage's derivatives.
std::vector<Symbol> stage_variables(const Problem& problem);

/// Applies a substitution to all the expressions but the times. The definitions and the
/// author's texts no longer describe the result, and are dropped.
Problem substituted(Problem problem, const Substitution& substitution);

} // namespace ocbench
