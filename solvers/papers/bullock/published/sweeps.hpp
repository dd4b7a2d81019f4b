#pragma once

#include <memory>

#include "papers/bullock/published/accessory.hpp"

namespace ocbench::bullock {

/// The three ways of Fig. 6.2 to carry the end conditions of the accessory problem backward.
enum class Case {
  free_end,  ///< I:   dlambda = P dx + b
  fixed_end, ///< II:  R dlambda = dx + b
  general,   ///< III: M' dlambda = N' dx + b
};

/// What every sweep comes to away from the final time (6.18 to 6.20): dlambda = P dx + b.
struct CostateRelation {
  explicit CostateRelation(int states) : p(states, states), b(states) {}

  Matrix p;
  Vector b;
};

/// What the end conditions of the accessory problem are made from.
struct EndConditions {
  View hessian;   ///< Phi_xx
  View jacobian;  ///< psi_x
  View inverse;   ///< psi_x' (psi_x psi_x')^-1
  View residuals; ///< psi
};

/// One case's differential equations, over a flat array of `size()` values.
class Sweep {
public:
  Sweep() = default;
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;
  virtual ~Sweep() = default;

  virtual int size() const = 0;
  virtual void start(const EndConditions& end, double* values) = 0;
  virtual void rates(const Accessory& at, const double* values, double* out) = 0;

  /// Whether the solution of a Riccati equation escapes to infinity within the next step back.
  virtual bool escapes(const Accessory& at, const double* values, double spacing) const = 0;

  /// Solves for the relation, and returns the sign of det M (or det R), which changes at a
  /// conjugate point. The sign is 0, and the relation of no use, where that matrix is singular.
  virtual int relate(const double* values, CostateRelation& relation) = 0;
};

std::unique_ptr<Sweep> make_sweep(Case which, int states);

/// The simplest case that applies.
Case natural_case(int states, int constraints);

} // namespace ocbench::bullock
