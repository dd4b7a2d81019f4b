#pragma once

#include "direct/transcription/linearisation.hpp"
#include "direct/transcription/piece.hpp"
#include "model/error_scales.hpp"
#include "numerics/dense.hpp"

namespace ocbench::transcription {

/// Crosses a piece of an interval with an L-stable, singly diagonally implicit Runge-Kutta method
/// of order 4, which estimates its own error. It takes stiff dynamics, algebraic variables, and
/// rates that switch.
class ImplicitSteps {
public:
  /// The segment must outlive this.
  explicit ImplicitSteps(const Segment& segment);

  /// Reads and writes as PieceLayout says; the algebraic variables among the inputs are only first
  /// estimates. Returns the largest error of a step as a multiple of what `accuracy` allows, and
  /// infinity if the piece is too long for Newton's method. `sizes` are the states' and controls'.
  double cross(const double* inputs, double* outputs, const std::vector<VariableDivisors>& sizes,
               double accuracy);

private:
  void move_to(const double* inputs, double along);
  bool evaluate();
  bool factorise(double weight);
  bool solve_stage(double weight);
  double take_step(const double* inputs, int index, double& cost);
  void write_sample(double* sample) const;
  double allowed_error(int unknown) const;

  const Segment& segment_;
  PieceLayout layout_;
  /// The columns of the states, and then those of the algebraic variables.
  std::vector<int> unknowns_;
  Function values_; ///< the rates, the running cost, and the sides of the path relations
  Linearisation linearisation_; ///< the rates and the algebraic equations, by the unknowns
  LuFactor factor_;
  Vector sizes_; ///< of the unknowns
  double accuracy_ = 0;
  Vector point_;
  Vector clamped_;
  Vector outputs_;
  Vector known_; ///< the part of a stage's states that the earlier stages give
  Vector start_;
  Vector row_factors_;
  Vector correction_;
  Matrix matrix_;
  Matrix increments_; ///< for each stage, the step's length times the rates
};

} // namespace ocbench::transcription
