#pragma once

#include <memory>
#include <string>

#include <ocbench/expression.hpp>
#include <ocbench/matrix.hpp>

// No other installed header includes this one, so a program's own `sign` or `hypot` does not clash
// with these. docs/problem-format.md says what each means.
namespace ocbench {

Expression log10(const Expression& a);
Expression erf(const Expression& a);
Expression asinh(const Expression& a);
Expression acosh(const Expression& a);
Expression atanh(const Expression& a);
Expression hypot(const Expression& a, const Expression& b);
Expression sign(const Expression& a);
Expression floor(const Expression& a);
Expression ceil(const Expression& a);
/// a - b*floor(a/b), which has the sign of b.
Expression mod(const Expression& a, const Expression& b);

/// `if(a < b, then, otherwise)`. The branch that is not taken has no effect, even if not finite.
Expression if_less(const Expression& a, const Expression& b, const Expression& then,
                   const Expression& otherwise);
/// `if(a <= b, then, otherwise)`.
Expression if_at_most(const Expression& a, const Expression& b, const Expression& then,
                      const Expression& otherwise);

// These three are for terminal costs and terminal constraints.
Expression initial(const Expression& a);
/// The value at a fixed time, before any jump.
Expression at(double time, const Expression& a);
/// Over the whole horizon.
Expression integral(const Expression& a);

enum class Interpolation { linear, previous, natural, not_a_knot, pchip };

struct Interpolant;

/// A function of one or two arguments that is given by its values at knots. Copies share the data.
class LookupTable {
public:
  /// The knots must increase. Throws InputError.
  LookupTable(std::string name, Vector x, Vector y,
              Interpolation interpolation = Interpolation::linear);
  /// A grid, with a row of `z` for each `x` and a column for each `y`. Throws InputError.
  LookupTable(std::string name, Vector x, Vector y, const Matrix& z,
              Interpolation interpolation = Interpolation::linear);

  int arguments() const;
  /// Each throws InputError if the table has the other number of arguments.
  Expression operator()(const Expression& x) const;
  Expression operator()(const Expression& x, const Expression& y) const;

private:
  std::shared_ptr<const Interpolant> interpolant_;
};

} // namespace ocbench
