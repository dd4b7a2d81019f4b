#include "direct/riccati/recursion.hpp"

namespace ocbench::riccati {

SweepData::SweepData(const MeshedSegment& own)
    : segment(own), smoothing(own.form.controls),
      cost_to_go(own.form.segment.columns(), own.form.segment.columns()),
      carried(own.form.segment.columns()) {}

void SweepData::add_node(int node, const double* diagonal, const double* weights, double* matrix,
                         int stride) const {
  const std::ptrdiff_t nodes = segment.nodes();
  for (int i = 0; i < segment.form.width(); ++i) {
    matrix[i * (stride + 1)] += diagonal[i * nodes + node];
  }
  if (segment.path.count > 0) {
    add_curvature(segment.path, node, weights, matrix, stride);
  }
}

void SweepData::add_smoothing(int interval, double* matrix, int stride) const {
  const transcription::Formulation& form = segment.form;
  const double length = segment.lengths[interval];
  if (form.segment.is_jump(length)) {
    return;
  }
  const int first_inner = cost_to_go.rows();
  const int inner_count = static_cast<int>(form.inner_controls.size());
  const int to_next = first_inner + inner_count - form.states;
  const auto add = [&](int row, int column, double value) {
    matrix[row * stride + column] += value;
  };
  for (int own = form.states; own < form.width(); ++own) {
    const double weight = smoothing[own - form.states] / length;
    add(own, own, weight);
    add(own + to_next, own + to_next, weight);
    add(own + to_next, own, -weight);
  }
  // A Bézier point's distance from its chord adds 4/3 of its square to that of the slope. Those
  // points are the first of the inner controls.
  for (int j = 0; j < inner_count && form.is_bezier_point(form.inner_controls[j]); ++j) {
    const int own = form.inner_controls[j].column;
    const double weight = smoothing[own - form.states] / length / 3;
    add(first_inner + j, first_inner + j, 4 * weight);
    add(first_inner + j, own, -2 * weight);
    add(own + to_next, first_inner + j, -2 * weight);
    add(own, own, weight);
    add(own + to_next, own + to_next, weight);
    add(own + to_next, own, weight);
  }
}

void add_curvature(const Part& part, int place, const double* weights, double* matrix, int stride,
                   int first_row) {
  const double* value = part.derivatives[place] + part.block->jacobian.size();
  for (const auto [row, column] : part.block->hessian) {
    matrix[row * stride + column] += *value++;
  }
  add_rows(part, place, first_row, weights, matrix, stride);
}

void add_rows(const Part& part, int place, int first_row, const double* weights, double* matrix,
              int stride) {
  const transcription::Block& block = *part.block;
  const double* slopes = part.derivatives[place];
  const transcription::Place* places = block.jacobian.data();
  for (int row = first_row; row < block.rows; ++row) {
    const double weight = weights[part.row(row, place)];
    const int first = block.row_starts[row];
    for (int a = first; a < block.row_starts[row + 1]; ++a) {
      double* target = matrix + places[a].column * stride;
      const double factor = weight * slopes[a];
      for (int b = first; b <= a; ++b) {
        target[places[b].column] += factor * slopes[b];
      }
    }
  }
}

} // namespace ocbench::riccati
