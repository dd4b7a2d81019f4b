#include <algorithm>
#include <array>

#include "expression/program.hpp"

namespace ocbench {
namespace {

/// Across nodes, each step is done for so many points at once. That spreads the cost of choosing
/// the operation, and gives the compiler loops of a fixed length to vectorise.
constexpr int lanes = 16;
using Lanes = std::array<double, lanes>;

template <class Operator>
void for_lanes(Lanes& result, const Lanes& a, const Lanes& b, const Operator& operation) {
  Lanes values; // apart from the operands, so that the loop needs no test for overlap
  for (int k = 0; k < lanes; ++k) {
    values[k] = operation(a[k], b[k]);
  }
  result = values;
}

class Interpreter final : public Kernel {
public:
  explicit Interpreter(const Program& program) : program_(program), values_(program.steps.size()) {}

  void evaluate(const double* inputs, double* outputs) override {
    double* next = values_.data();
    for (const Program::Step& step : program_.steps) {
      *next++ = value_of(step, inputs);
    }
    for (const int result : program_.results) {
      *outputs++ = values_[result];
    }
  }

  void evaluate_many(int count, const double* inputs, std::ptrdiff_t input_stride, double* outputs,
                     std::ptrdiff_t output_stride) override {
    for (std::size_t i = lane_values_.size(); i < program_.steps.size(); ++i) {
      lane_values_.emplace_back().fill(program_.steps[i].value);
    }
    for (int first = 0; first < count; first += lanes) {
      const int used = std::min(lanes, count - first);
      for (std::size_t i = 0; i < program_.steps.size(); ++i) {
        step_lanes(program_.steps[i], used, inputs + first * input_stride, input_stride,
                   lane_values_[i]);
      }
      double* output = outputs + first * output_stride;
      for (const int result : program_.results) {
        for (int k = 0; k < used; ++k) {
          output[k * output_stride] = lane_values_[result][k];
        }
        ++output;
      }
    }
  }

private:
  double value_of(const Program::Step& step, const double* inputs) const {
    switch (step.operation) {
    case Operation::constant:
      return step.value;
    case Operation::symbol:
      return inputs[step.first];
    case Operation::lookup:
    case Operation::piece:
    case Operation::entry:
      return compute(step.source->node(), values_[step.first], 0);
    case Operation::add:
      return values_[step.first] + values_[step.second];
    case Operation::subtract:
      return values_[step.first] - values_[step.second];
    case Operation::multiply:
      return values_[step.first] * values_[step.second];
    default:
      return compute(step.operation, values_[step.first],
                     step.second < 0 ? 0 : values_[step.second]);
    }
  }

  /// The lanes beyond `used` hold stale numbers, which only plain arithmetic touches.
  void step_lanes(const Program::Step& step, int used, const double* inputs, std::ptrdiff_t stride,
                  Lanes& result) const {
    if (step.operation == Operation::constant) {
      return;
    }
    if (step.operation == Operation::symbol) {
      for (int k = 0; k < used; ++k) {
        result[k] = inputs[k * stride + step.first];
      }
      return;
    }
    const Lanes& a = lane_values_[step.first];
    const Lanes& b = step.second < 0 ? a : lane_values_[step.second];
    switch (step.operation) {
    case Operation::add:
      return for_lanes(result, a, b, [](double x, double y) { return x + y; });
    case Operation::subtract:
      return for_lanes(result, a, b, [](double x, double y) { return x - y; });
    case Operation::multiply:
      return for_lanes(result, a, b, [](double x, double y) { return x * y; });
    case Operation::divide:
      return for_lanes(result, a, b, [](double x, double y) { return x / y; });
    case Operation::negate:
      return for_lanes(result, a, b, [](double x, double /*unused*/) { return -x; });
    default:
      for (int k = 0; k < used; ++k) {
        result[k] = step.source ? compute(step.source->node(), a[k], 0)
                                : compute(step.operation, a[k], b[k]);
      }
    }
  }

  Program program_;
  Vector values_;
  std::vector<Lanes> lane_values_; ///< made at the first use
};

} // namespace

std::unique_ptr<Kernel> interpret(const Program& program) {
  return std::make_unique<Interpreter>(program);
}

} // namespace ocbench
