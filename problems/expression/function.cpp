#include "expression/function.hpp"

#include "expression/program.hpp"

namespace ocbench {

Function::Function(const std::vector<Symbol>& inputs, const std::vector<Expression>& outputs,
                   Backend /*backend*/)
    : meter_(&thread_meter()), input_count_(static_cast<int>(inputs.size())),
      output_count_(static_cast<int>(outputs.size())) {
  const PreparationTimer timer;
  kernel_ = interpret(Program(inputs, outputs));
}

} // namespace ocbench
