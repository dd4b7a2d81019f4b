#pragma once

#include <vector>

#include "expression/function.hpp"
#include "model/standard_form.hpp"
#include "runner/search_sketch.hpp"

namespace ocbench {

/// Integrates sketches with a few Runge-Kutta steps, fast enough to try a thousand for one start.
/// Algebraic variables keep the sketch's values, and terms at inner times are left out.
class SketchSimulator {
public:
  /// A change of each state by its width counts as a miss of 1. The form must outlive it.
  SketchSimulator(const NormalForm& form, const Sketch& typical, Vector state_widths);

  /// Overwrites the states, and keeps them inside their bounds. Returns the norm of all
  /// breaches of constraints, which is infinite if the integration broke off.
  double operator()(Sketch& sketch);

private:
  /// Residuals of constraints, with what each is divided by.
  struct Residuals {
    Function function;
    std::vector<bool> equalities;
    Vector widths;
  };
  struct Phase {
    Function entry; ///< the states at its start
    Function rates;
    Residuals path;
    Residuals terminal;
  };

  Residuals residuals(const std::vector<Constraint>& constraints);
  double squared_miss(Residuals& residuals);
  void load_controls(const Sketch& sketch, int row, double along);
  void advance(Phase& phase, const Sketch& sketch, int row, double length);

  const NormalForm& form_;
  Vector state_widths_;
  std::vector<Symbol> inputs_;
  Vector point_; ///< the states, controls, parameters and time
  Vector values_;
  Vector from_;
  Vector sum_;
  std::vector<Phase> phases_;
};

} // namespace ocbench
