#pragma once

#include <memory>
#include <vector>

#include "referee/evaluator.hpp"

namespace ocbench::referee {

/// Differential equations driven by a trajectory. The first unknowns are the problem's states.
struct Equations {
  const Problem& problem;
  const Vector& parameters;
  std::vector<Expression> rates;

  int size() const { return static_cast<int>(rates.size()); }
};

/// One method's single step. The choice of its length is the Integrator's.
class Stepper {
public:
  virtual ~Stepper() = default;

  /// Steps from `from` at `offset`, and estimates the error of `to`. `continues` says that the step
  /// starts where the last attempt ended. A step that cannot be taken leaves a NaN in `error`.
  virtual void attempt(const Interval& interval, double offset, double length, bool continues,
                       const Vector& from, Vector& to, Vector& error) = 0;
  /// The unknowns at a fraction of the last attempt, which started from `from`.
  virtual void interpolate(double fraction, const Vector& from, Vector& unknowns) = 0;

  /// The power of the step's length that the error estimate follows.
  virtual int error_order() const = 0;
  /// About how many arithmetic operations an attempt takes.
  virtual double work() const = 0;
};

/// Dormand and Prince's pair of orders 5 and 4.
std::unique_ptr<Stepper> explicit_stepper(const Equations& equations);
/// A Rosenbrock method of order 4, for stiff equations.
std::unique_ptr<Stepper> stiff_stepper(const Equations& equations);

} // namespace ocbench::referee
