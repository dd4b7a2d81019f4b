#include <algorithm>

#include "direct/transcription/staged_program.hpp"

namespace ocbench::transcription {

void StagedProgram::run(const Part& part, Function& function, int first, int count,
                        const double* variables, const double* multipliers, double cost_weight,
                        double* outputs) {
  const std::ptrdiff_t stride = function.input_count();
  double* input = inputs_.data();
  const auto gather = [&](const double* source, std::ptrdiff_t source_stride) {
#pragma GCC unroll 4
    for (int k = 0; k < count; ++k) {
      input[k * stride] = source[k * source_stride];
    }
    ++input;
  };
  for (int column = 0; column < part.block->columns; ++column) {
    gather(variables + part.variable(column, first), part.strides[column]);
  }
  gather(part.times + first, 1);
  // A block that is not an interval's does not read the length.
  gather((part.lengths != nullptr ? part.lengths : part.times) + first, 1);
  gather(&cost_weight, 0);
  for (int row = 0; row < part.block->rows; ++row) {
    gather(multipliers + part.row(row, first), 1);
  }
  for (int datum = 0; datum < part.data.rows(); ++datum) {
    gather(part.data[datum] + first, 1);
  }
  function.evaluate_many(count, inputs_.data(), stride, outputs, function.output_count());
}

double StagedProgram::evaluate(const double* variables, const double* multipliers,
                               double cost_weight, double* rows, double* gradient) {
  std::fill_n(gradient, variable_count(), 0.0);
  double cost = constant_cost_;
  for (const Part* each : parts_) {
    const Part& part = *each;
    Block& block = *part.block;
    const std::ptrdiff_t stride = block.values.output_count();
    for (int first = 0; first < part.count; first += batch) {
      const int count = std::min(batch, part.count - first);
      run(part, block.values, first, count, variables, multipliers, cost_weight, outputs_.data());
      const auto sum_of = [&](const double* output) {
        double sum = 0;
        for (int k = 0; k < count; ++k) {
          sum += output[k * stride];
        }
        return sum;
      };
      const double* output = outputs_.data();
      cost += sum_of(output++);
      for (int row = 0; row < block.rows; ++row, ++output) {
        double* target = rows + part.row(row, first);
        for (int k = 0; k < count; ++k) {
          target[k] = output[k * stride];
        }
      }
      for (int column = 0; column < block.columns; ++column, ++output) {
        double* target = gradient + part.variable(column, first);
        if (part.strides[column] == 0) {
          *target += sum_of(output);
          continue;
        }
        for (int k = 0; k < count; ++k) {
          target[k] += output[k * stride];
        }
      }
    }
  }
  return cost;
}

void StagedProgram::differentiate(const double* variables, const double* multipliers,
                                  double cost_weight) {
  for (Part* each : parts_) {
    Part& part = *each;
    for (int first = 0; first < part.count && !part.derivatives.empty(); first += batch) {
      run(part, part.block->derivatives, first, std::min(batch, part.count - first), variables,
          multipliers, cost_weight, part.derivatives[first]);
    }
  }
}

Matrix StagedProgram::values_of(const Part& part, const PrimalDual& point) {
  Matrix values(part.count, part.block->values.output_count());
  for (int first = 0; first < part.count; first += batch) {
    run(part, part.block->values, first, std::min(batch, part.count - first),
        point.variables.data(), point.multipliers.data(), 1, values[first]);
  }
  return values;
}

} // namespace ocbench::transcription
