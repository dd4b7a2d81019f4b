#pragma once

#include "expression/function.hpp"
#include "model/standard_form.hpp"
#include "reformulation/reformulation.hpp"

namespace ocbench {

/// The method of multipliers (Hestenes; Powell; for inequalities, Rockafellar). It moves the bounds
/// and constraints that a solver cannot take into the cost, as shifted squares. A constraint along
/// the path has a multiplier that is a function of time, sampled on the solver's mesh.
class Multipliers {
public:
  /// How far an answer is from meeting the moved constraints.
  struct Miss {
    double violation = 0; ///< the largest, scaled
    double cost = 0;      ///< what that, and any slack under a multiplier, does to the cost
    /// A subproblem whose cost is this far from its minimum has constraints about as far from
    /// theirs as the violation itself.
    double cost_resolution = infinity;
  };

  /// The penalties start at `weight_factor` times their usual weights.
  Multipliers(const Problem& problem, const Features& kept, double weight_factor);

  bool empty() const { return terminal_.constraints.empty() && path_.constraints.empty(); }

  /// Adds the terms for the present multipliers and weights.
  void add_to(Problem& subproblem) const;

  /// Takes the multipliers' step from a subproblem's answer. If that was `solved` and the violation
  /// has not fallen enough, it also raises the weight.
  Miss update(const Trajectory& answer, bool solved, double tolerance);

  /// The weight has grown so large that the constraints evidently cannot be met.
  bool hopeless() const;

  /// Those of the moved terminal constraints, in their order.
  Vector terminal_multipliers() const;

private:
  /// The constraints at the end, or those along the path. Each group has its own weight.
  struct Group {
    std::vector<Constraint> constraints; ///< divided by their sizes
    Vector sizes;
    Function residuals;
    Vector times{0};
    Matrix multipliers; ///< times by constraints
    double weight = 0;
    double last_violation = infinity;

    void add(const Constraint& constraint, double size);
    void add_bounds(const Variable& variable, const Expression& value);
    Expression terms() const;
    Miss update(const Trajectory& answer, int first_row);
  };

  Group terminal_;
  Group path_;
  double duration_;
  double cost_size_;
};

} // namespace ocbench
