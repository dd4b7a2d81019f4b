#pragma once

#include <cstddef>
#include <memory>
#include <vector>

#include "expression/meter.hpp"
#include "expression/node.hpp"

namespace ocbench {

/// Runs a compiled list of expressions: the interpreter, or native code.
class Kernel {
public:
  Kernel() = default;
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  virtual void evaluate(const double* inputs, double* outputs) = 0;
  virtual void evaluate_many(int count, const double* inputs, std::ptrdiff_t input_stride,
                             double* outputs, std::ptrdiff_t output_stride) = 0;
};

enum class Backend {
  fastest, ///< native code where the processor allows it
  interpreter,
};

/// Expressions compiled for repeated evaluation, which allocates nothing. Inputs and outputs must
/// not overlap. A function belongs to the thread that made it.
class Function {
public:
  Function() = default;
  /// Every symbol in `outputs` must be among `inputs`.
  Function(const std::vector<Symbol>& inputs, const std::vector<Expression>& outputs,
           Backend backend = Backend::fastest);

  explicit operator bool() const { return kernel_ != nullptr; }
  int input_count() const { return input_count_; }
  int output_count() const { return output_count_; }

  void operator()(const double* inputs, double* outputs) {
    ++meter_->evaluations;
    kernel_->evaluate(inputs, outputs);
  }

  /// Evaluates at `count` independent points, with vector instructions where there are any. Point k
  /// reads from `inputs + k * input_stride` and writes from `outputs + k * output_stride`. The
  /// points' inputs may overlap one another.
  void evaluate_many(int count, const double* inputs, std::ptrdiff_t input_stride, double* outputs,
                     std::ptrdiff_t output_stride) {
    meter_->evaluations += count;
    kernel_->evaluate_many(count, inputs, input_stride, outputs, output_stride);
  }

private:
  std::unique_ptr<Kernel> kernel_;
  Meter* meter_ = nullptr;
  int input_count_ = 0;
  int output_count_ = 0;
};

} // namespace ocbench
