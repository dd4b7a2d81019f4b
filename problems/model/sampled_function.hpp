#pragma once

#include <vector>

#include <ocbench/trajectory.hpp>

#include "expression/function.hpp"

namespace ocbench {

/// The inputs of the functions that are sampled along a path: states, controls, parameters, time.
std::vector<Symbol> sample_inputs(const Problem& problem);
void load_row(const Trajectory& path, int row, Vector& inputs);

/// A function at a few rows of a path, and how it responds when one input is moved.
class SampledFunction {
public:
  SampledFunction(Function& function, const Trajectory& path, const std::vector<int>& rows);

  int outputs() const { return values_.columns(); }

  /// For each output, the mean over the samples of how much it changes when an input moves by
  /// `step`. Of the two directions the smaller change counts, since a steep side would overstate
  /// it. With `with_time`, time moves too, as it does with a free final time.
  Vector change(int input, double step, bool with_time = false);

private:
  Function& function_;
  Matrix points_;
  Matrix values_;
};

} // namespace ocbench
