#pragma once

#include <string>
#include <vector>

#include <ocbench/problem.hpp>

#include "expression/calculus.hpp"

namespace ocbench {

/// A constraint as a residual that must be zero, or at most zero.
struct Constraint {
  Expression residual;
  bool equality = false;
};

Constraint to_constraint(const Relation& relation);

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

/// States, controls and parameters: the columns of a stage's derivatives.
std::vector<Symbol> stage_variables(const Problem& problem);

/// Applies a substitution to the rates, costs, constraints and guesses. The definitions and the
/// author's texts no longer describe the result, and are dropped.
Problem substituted(Problem problem, const Substitution& substitution);

} // namespace ocbench
