#include "model/sampled_function.hpp"

#include <algorithm>
#include <cmath>

#include "model/standard_form.hpp"

namespace ocbench {

std::vector<Symbol> sample_inputs(const Problem& problem) {
  std::vector<Symbol> inputs = stage_variables(problem);
  inputs.push_back({SymbolKind::time, 0});
  return inputs;
}

void load_row(const Trajectory& path, int row, Vector& inputs) {
  auto next = inputs.begin();
  for (const Matrix* values : {&path.states, &path.controls}) {
    next = values->empty() ? next : std::copy_n((*values)[row], values->columns(), next);
  }
  *std::copy(path.parameters.begin(), path.parameters.end(), next) = path.times[row];
}

SampledFunction::SampledFunction(Function& function, const Trajectory& path,
                                 const std::vector<int>& rows)
    : function_(function), points_(0, function.input_count()),
      values_(static_cast<int>(rows.size()), function.output_count()) {
  Vector point(function.input_count());
  for (const int row : rows) {
    load_row(path, row, point);
    function_(point.data(), values_[points_.rows()]);
    points_.append_row(point.data());
  }
}

Vector SampledFunction::change(int input, double step, bool with_time) {
  Vector mean(values_.columns());
  Matrix moved(2, values_.columns());
  Vector point(points_.columns());
  for (int sample = 0; sample < points_.rows(); ++sample) {
    for (int side = 0; side < 2; ++side) {
      std::copy_n(points_[sample], points_.columns(), point.begin());
      point[input] += side == 0 ? step : -step;
      point.back() += with_time ? point[input] - points_[sample][input] : 0;
      function_(point.data(), moved[side]);
    }
    for (int output = 0; output < values_.columns(); ++output) {
      // A side that leaves the domain, or lies on the flat part of a kink, tells nothing.
      double least = infinity;
      for (int side = 0; side < 2; ++side) {
        const double difference = std::abs(moved[side][output] - values_[sample][output]);
        least = difference > 0 ? std::min(least, difference) : least;
      }
      mean[output] += least < infinity ? least / points_.rows() : 0;
    }
  }
  return mean;
}

} // namespace ocbench
