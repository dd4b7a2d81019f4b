#include "native/native.hpp"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "expression/calculus.hpp"
#include "testing/allocations.hpp"
#include "testing/random_expression.hpp"

namespace ocbench {
namespace {

bool processor_has_native_code() {
#if defined(__x86_64__)
  return __builtin_cpu_supports("avx2") && std::getenv("OCBENCH_NATIVE") == nullptr;
#else
  return false;
#endif
}

/// Random expressions, their derivatives (which bring the selecting operations), and a lookup.
std::vector<Expression> random_outputs(std::mt19937& random, const std::vector<Symbol>& inputs,
                                       int count) {
  auto outputs = testing::random_expressions(random, inputs, count);
  for (const SparseEntry& entry : jacobian(outputs, inputs)) {
    outputs.push_back(entry.value);
  }
  const auto signal = std::make_shared<Signal>(Signal{{-1, 0.2, 1}, {3, -1, 2}});
  outputs.insert(outputs.end(), {lookup(signal, outputs[0]), 0, 2.5, to_expression(inputs[0])});
  std::shuffle(outputs.begin(), outputs.end(), random);
  return outputs;
}

TEST(NativeCode, AgreesWithTheInterpreterOnRandomPrograms) {
  std::mt19937 random(11);
  std::uniform_real_distribution<double> number(-1, 1);
  for (int trial = 0; trial < 120; ++trial) {
    const auto inputs = symbols(SymbolKind::state, 1 + trial % 23);
    const auto outputs = random_outputs(random, inputs, 1 + trial);
    ASSERT_EQ(compile_native(Program(inputs, outputs)) != nullptr, processor_has_native_code());
    Function fast(inputs, outputs);
    Function oracle(inputs, outputs, Backend::interpreter);

    // The points overlap, and there is a gap after each one's outputs.
    const int points = 11;
    const int width = fast.output_count() + 1;
    Vector values(points + inputs.size());
    std::generate(values.begin(), values.end(), [&] { return number(random); });
    Matrix expected(points, width, 7);
    Matrix singly = expected;
    Matrix together = expected;
    oracle.evaluate_many(points, values.data(), 1, expected.data(), width);
    fast.evaluate_many(points, values.data(), 1, together.data(), width);
    for (int k = 0; k < points; ++k) {
      fast(&values[k], singly[k]);
    }
    ASSERT_EQ(singly, expected) << "trial " << trial;
    for (std::size_t i = 0; i < expected.size(); ++i) {
      ASSERT_NEAR(together.data()[i], expected.data()[i],
                  1e-11 * (1 + std::abs(expected.data()[i])))
          << "trial " << trial;
    }
  }
}

TEST(NativeCode, HidesNoNaN) {
  const Expression x = Expression::state(0);
  const std::vector<Expression> outputs{min(x, 1), min(1, x), max(x, 1), max(1, x),
                                        abs(x),    sqrt(x),   exp(x)};
  for (const Backend backend : {Backend::fastest, Backend::interpreter}) {
    Function function(symbols(SymbolKind::state, 1), outputs, backend);
    const double input = std::nan("");
    Matrix results(5, function.output_count());
    function.evaluate_many(5, &input, 0, results.data(), results.columns());
    EXPECT_TRUE(std::all_of(results.begin(), results.end(),
                            [](double value) { return std::isnan(value); }));
  }
}

TEST(NativeCode, EvaluatesWithoutAllocatingAndIsCounted) {
  std::mt19937 random(3);
  const auto inputs = symbols(SymbolKind::state, 4);
  const auto outputs = random_outputs(random, inputs, 30);
  for (const Backend backend : {Backend::fastest, Backend::interpreter}) {
    Function function(inputs, outputs, backend);
    const Vector point(4, 0.3);
    Matrix results(9, function.output_count());
    function.evaluate_many(9, point.data(), 0, results.data(), results.columns());
    const auto allocations = testing::allocations();
    const auto evaluations = thread_meter().evaluations;
    function(point.data(), results.data());
    function.evaluate_many(9, point.data(), 0, results.data(), results.columns());
    EXPECT_EQ(testing::allocations(), allocations);
    EXPECT_EQ(thread_meter().evaluations, evaluations + 10);
  }
}

} // namespace
} // namespace ocbench
