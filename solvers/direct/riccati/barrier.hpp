#pragma once

#include "direct/riccati/slack_form.hpp"

namespace ocbench::riccati {

/// The variables' bounds, with their logarithmic barrier and their multipliers z. Each term is
/// weighted by its share of the horizon, so the central path does not depend on the mesh. Equation
/// numbers are Wächter and Biegler's.
class Barrier {
public:
  /// The longest steps, up to 1, that keep the variables and the multipliers inside (eq. 15).
  struct Reach {
    double primal = 1;
    double dual = 1;
  };

  explicit Barrier(const SlackForm& form);

  /// The sum of all shares: on the central path the duality gap is this times mu.
  double total_share() const { return total_share_; }

  /// Moves the variables from `first` on into their bounds by `push` times their scale (sec. 3.6).
  void push_inside(Vector& variables, double push, int first = 0) const;
  /// Takes the multipliers of a nearby solution, upper less lower, and moves them and the variables
  /// from `first` on so that no product of the two is far below mu.
  void warm_start(Vector& variables, const Vector& multipliers, double mu, int first = 0);
  /// Puts the multipliers on the central path.
  void centre(const Vector& variables, double mu);
  /// Upper less lower, for as many variables as `multipliers` has room for.
  void write_multipliers(double factor, Vector& multipliers) const;

  /// The barrier terms for mu = 1.
  double value(const Vector& variables) const;
  /// The sum of the products of distance and multiplier.
  double gap() const;
  /// The gap after the given steps.
  double gap_after(const Vector& step, const Reach& reach) const;
  /// The sum of the products' distances from the central path.
  double off_centre(double mu) const;
  void add_multipliers(double mu, Vector& gradient) const;
  /// Adds Sigma (eq. 11).
  void add_curvature(Vector& diagonal) const;

  /// Aims the next step at the central path, and adds the barrier's gradient. With `predictor`, the
  /// last step is corrected for its second-order term, as Mehrotra does.
  void aim(double mu, const Vector* predictor, Vector& gradient);
  /// The barrier's slope along a step.
  double slope(double mu, const Vector& step) const;
  /// Finds the multipliers' steps (eq. 12).
  Reach follow(const Vector& step, double fraction);
  double primal_reach(const Vector& step, double fraction) const;
  /// Moves the multipliers, within a safe distance of the central path (eq. 16).
  void advance(const Vector& variables, double length, double mu);

private:
  /// One bound of a series. The distance from it is sign * (variable - bound).
  struct Side : Series {
    double bound = 0;
    double sign = 1;
    double damping = 0; ///< keeps a variable with one bound from drifting off (sec. 3.7)
    int offset = 0;     ///< in the arrays below
  };

  std::vector<Side> sides_;
  double total_share_ = 0;
  Vector distances_;
  Vector inverses_; ///< of the distances
  Vector multipliers_;
  Vector targets_; ///< for the products, over the distances
  Vector steps_;
};

} // namespace ocbench::riccati
