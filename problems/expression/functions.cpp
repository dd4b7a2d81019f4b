#include <ocbench/functions.hpp>

#include <cmath>

#include <fmt/format.h>

#include <ocbench/error.hpp>

#include "expression/interpolant.hpp"

namespace ocbench {
namespace {

Expression branches(const Expression& condition, const Expression& then,
                    const Expression& otherwise) {
  return apply(Operation::when_true, condition, then) +
         apply(Operation::when_false, condition, otherwise);
}

void check_arguments(const Interpolant& table, int given) {
  if (table.arguments() != given) {
    throw InputError(fmt::format("the table {} takes {}, not {}", table.name,
                                 table.arguments() == 1 ? "1 argument" : "2 arguments", given));
  }
}

} // namespace

Expression log10(const Expression& a) { return apply(Operation::log10, a); }
Expression erf(const Expression& a) { return apply(Operation::erf, a); }
Expression asinh(const Expression& a) { return apply(Operation::asinh, a); }
Expression acosh(const Expression& a) { return apply(Operation::acosh, a); }
Expression atanh(const Expression& a) { return apply(Operation::atanh, a); }
Expression sign(const Expression& a) { return apply(Operation::sign, a); }
Expression floor(const Expression& a) { return apply(Operation::floor, a); }
Expression ceil(const Expression& a) { return apply(Operation::ceil, a); }
Expression mod(const Expression& a, const Expression& b) { return a - b * floor(a / b); }

// Spelt out, it is a norm that the solvers and the proof of convexity already recognise.
Expression hypot(const Expression& a, const Expression& b) {
  if (a.constant() && b.constant()) {
    return std::hypot(a.node().value, b.node().value);
  }
  return sqrt(pow(a, 2) + pow(b, 2));
}

Expression if_less(const Expression& a, const Expression& b, const Expression& then,
                   const Expression& otherwise) {
  return branches(apply(Operation::less, a, b), then, otherwise);
}

Expression if_at_most(const Expression& a, const Expression& b, const Expression& then,
                      const Expression& otherwise) {
  return branches(apply(Operation::at_most, a, b), then, otherwise);
}

Expression initial(const Expression& a) { return apply(Operation::initial, a); }
Expression integral(const Expression& a) { return apply(Operation::integral, a); }

Expression at(double time, const Expression& a) {
  ExpressionNode pattern;
  pattern.operation = Operation::at;
  pattern.value = time;
  return reapply(pattern, a, {});
}

LookupTable::LookupTable(std::string name, Vector x, Vector y, Interpolation interpolation)
    : interpolant_(std::make_shared<Interpolant>(std::move(name), std::move(x), Vector(),
                                                 std::move(y), interpolation)) {}

LookupTable::LookupTable(std::string name, Vector x, Vector y, const Matrix& z,
                         Interpolation interpolation) {
  if (static_cast<std::size_t>(z.rows()) != x.size() ||
      static_cast<std::size_t>(z.columns()) != y.size() || y.empty()) {
    throw InputError(fmt::format("z is {} by {}, but needs a row for each of the {} knots in x "
                                 "and a column for each of the {} in y, and one at least",
                                 z.rows(), z.columns(), x.size(), y.size()));
  }
  interpolant_ = std::make_shared<Interpolant>(std::move(name), std::move(x), std::move(y),
                                               Vector(z.begin(), z.end()), interpolation);
}

int LookupTable::arguments() const { return interpolant_->arguments(); }

Expression LookupTable::operator()(const Expression& x) const {
  check_arguments(*interpolant_, 1);
  return call_table(interpolant_, x, 0);
}

Expression LookupTable::operator()(const Expression& x, const Expression& y) const {
  check_arguments(*interpolant_, 2);
  return call_table(interpolant_, x, y);
}

} // namespace ocbench
