#include "expression/program.hpp"

namespace ocbench {
namespace {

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
    for (int k = 0; k < count; ++k) {
      evaluate(inputs + k * input_stride, outputs + k * output_stride);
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

  Program program_;
  Vector values_;
};

} // namespace

std::unique_ptr<Kernel> interpret(const Program& program) {
  return std::make_unique<Interpreter>(program);
}

} // namespace ocbench
