#include "expression/function.hpp"

#include "expression/program.hpp"
#include "native/native.hpp"

namespace ocbench {

Function::Function(const std::vector<Symbol>& inputs, const std::vector<Expression>& outputs,
                   Backend backend)
    : meter_(&thread_meter()), input_count_(static_cast<int>(inputs.size())),
      output_count_(static_cast<int>(outputs.size())) {
  const PreparationTimer timer;
  const Program program(inputs, outputs);
  if (backend == Backend::fastest) {
    kernel_ = compile_native(program);
  }
  if (!kernel_) {
    kernel_ = interpret(program);
  }
}

} // namespace ocbench
