#include "testing/random_expression.hpp"

#include <cmath>

namespace ocbench::testing {
namespace {

constexpr unsigned form_count = 24;

/// Each form keeps its operands inside the function's domain, and its result of moderate size.
Expression form(unsigned which, const Expression& a, const Expression& b, double number) {
  const Expression positive = 1.5 + sin(a);
  switch (which) {
  case 0:
    return (a + b) / 2;
  case 1:
    return (a - b) * number;
  case 2:
    return a * tanh(b);
  case 3:
    return b / positive;
  case 4:
    return -a;
  case 5:
    return sin(a) * cos(a);
  case 6:
    return cos(a);
  case 7:
    return tan(tanh(a));
  case 8:
    return asin(0.8 * sin(a));
  case 9:
    return acos(0.8 * cos(a));
  case 10:
    return atan(a);
  case 11:
    return atan2(b, positive);
  case 12:
    return sinh(tanh(a));
  case 13:
    return cosh(sin(a));
  case 14:
    return exp(-(a * a));
  case 15:
    return log(positive);
  case 16:
    return sqrt(positive);
  case 17:
    return abs(a + number);
  case 18:
    return min(a, b + number);
  case 19:
    return max(a + number, b);
  case 20:
    return pow(positive, tanh(b));
  case 21:
    return pow(positive, std::round(4 * number) / 2);
  case 22:
    return pow(tanh(a), 3);
  default:
    return pow(positive, number);
  }
}

} // namespace

std::vector<Expression> random_expressions(std::mt19937& random,
                                           const std::vector<Symbol>& variables, int count) {
  std::vector<Expression> pool;
  pool.reserve(variables.size() + count);
  for (const Symbol variable : variables) {
    pool.push_back(to_expression(variable));
  }
  std::uniform_real_distribution<double> number(-1, 1);
  for (int i = 0; i < count; ++i) {
    const Expression a = pool[random() % pool.size()];
    const Expression b = pool[random() % pool.size()];
    const unsigned which = random() % form_count;
    pool.push_back(form(which, a, b, number(random)));
  }
  return {pool.end() - count, pool.end()};
}

} // namespace ocbench::testing
