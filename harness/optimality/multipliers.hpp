#pragma once

#include <string>
#include <vector>

#include "model/normal_form.hpp"
#include "model/standard_form.hpp"

namespace ocbench::optimality {

/// A trajectory with a solver's multipliers, in the form of `Solution`. All of it is a hint: it is
/// checked, and never trusted.
struct Proposal {
  Trajectory trajectory;
  Vector point_multipliers; ///< as `Solution::terminal_multipliers`
  Table densities;          ///< as the table "multipliers"
};

/// A constraint that holds all along a phase. The bounds of true controls are not among these,
/// since the Hamiltonian is minimised within them.
struct StageConstraint {
  Constraint constraint;
  std::string column; ///< of its density in a solver's table
  int path = -1;      ///< its position among the path constraints, if it is one
  Symbol variable;    ///< or else what it bounds
};

std::vector<StageConstraint> stage_constraints(const Problem& phase);

/// Multipliers of every constraint, each finite and of the sign that its constraint allows.
struct Multipliers {
  struct Phase {
    Vector fractions; ///< of the phase's length, ascending; the rest is linear between them
    Matrix densities; ///< a column for each stage constraint
    Matrix masses;    ///< of the same shape: the multipliers that act at one time
    Matrix costates;  ///< proposed for the problem's own states, or empty
    Vector terminal;  ///< for each of the phase's `terminal_constraints`
  };
  std::vector<Phase> phases;
  Vector initial;
  std::vector<Vector> inner;
};

/// Takes what fits the problem, and zeros for the rest.
Multipliers read_multipliers(const NormalForm& form, const Proposal& proposal);

/// Whether the problem has any constraint that takes a multiplier.
bool needs_multipliers(const NormalForm& form);

std::vector<Constraint> initial_constraints(const NormalForm& form);
std::vector<Constraint> inner_constraints(const PointTerms& terms);

/// The controls that are free to be chosen: all but the algebraic variables.
std::vector<int> true_controls(const Problem& phase);

} // namespace ocbench::optimality
