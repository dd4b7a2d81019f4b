#include <algorithm>

#include "direct/transcription/staged_program.hpp"

namespace ocbench::transcription {
namespace {

/// A part whose columns are a segment's states, controls and parameters, from one node on.
Part part_at_nodes(const MeshedSegment& segment, Block& block, int first_node, int count) {
  Part part{.block = &block, .count = count, .times = &segment.mesh[first_node]};
  const int width = segment.form.width();
  for (int column = 0; column < width + segment.form.parameters; ++column) {
    const bool varies = column < width;
    part.starts.push_back(segment.first_variable +
                          (varies ? column * segment.nodes() + first_node
                                  : width * segment.nodes() + column - width));
    part.strides.push_back(varies ? 1 : 0);
  }
  part.derivatives = Matrix(count, block.derivatives.output_count());
  return part;
}

void add_column(Part& part, int first_variable) {
  part.starts.push_back(first_variable);
  part.strides.push_back(1);
}

// The readings of one quantity at one node act as their weighted mean does, but for a constant.
void gather_readings(MeshedSegment& meshed) {
  const Segment& segment = meshed.form.segment;
  Matrix& data = meshed.path.data;
  data = Matrix(2 * static_cast<int>(segment.measured.size()), meshed.nodes());
  for (const Reading& reading : segment.readings) {
    const int node = node_of(reading, meshed.mesh);
    double& weight = data[2 * reading.quantity][node];
    double& mean = data[2 * reading.quantity + 1][node];
    const double deviation = reading.value - mean;
    const double share = reading.weight > 0 ? reading.weight / (weight + reading.weight) : 0;
    meshed.constant_cost += weight * share * deviation * deviation;
    mean += share * deviation;
    weight += reading.weight;
  }
}

} // namespace

MeshedSegment::MeshedSegment(Formulation& formulation, Vector nodes_in_time,
                             Scales::OfSegment own_scales, const MeshedSegment* before)
    : form(formulation), mesh(std::move(nodes_in_time)), scales(std::move(own_scales)),
      lengths(mesh.size() - 1), node_shares(mesh.size()),
      first_variable(before != nullptr ? before->end_variable() : 0) {
  for (int k = 0; k < steps(); ++k) {
    lengths[k] = mesh[k + 1] - mesh[k];
    node_shares[k] += lengths[k] / 2;
    node_shares[k + 1] += lengths[k] / 2;
    if (form.segment.is_jump(lengths[k])) {
      jumps.push_back(k);
    }
  }
  interval_shares = lengths;
  for (const int k : jumps) {
    interval_shares[k] = std::min(lengths[k - 1], lengths[k + 1]);
  }

  const bool has_node_terms = !form.path.empty() || !form.segment.readings.empty();
  path = part_at_nodes(*this, form.node, 0, has_node_terms ? nodes() : 0);
  gather_readings(*this);
  end = part_at_nodes(*this, form.end, steps(), 1);

  intervals = part_at_nodes(*this, form.interval, 0, steps());
  intervals.lengths = lengths.data();
  intervals.defects = form.defects();
  int inner = 0;
  for (std::size_t i = 0; i < form.inner_controls.size(); ++i) {
    add_column(intervals, inner_variable(inner++, 0));
  }
  for (int i = form.states; i < form.width(); ++i) {
    add_column(intervals, variable(i, 1));
  }
  for (std::size_t i = 0; i < form.inner_states.size(); ++i) {
    add_column(intervals, inner_variable(inner++, 0));
  }
  for (int i = 0; i < form.states; ++i) {
    add_column(intervals, variable(i, 1));
  }

  links.block = &form.links;
  if (before != nullptr) {
    links = part_at_nodes(*before, form.links, before->steps(), 1);
    links.first_row = before->end.end_row();
    links.defects = form.links.rows;
    for (const Segment::Link& link : form.segment.links) {
      add_column(links, variable(form.segment.column_of(link.target), 0));
    }
  }
  intervals.first_row = links.end_row();
  path.first_row = intervals.end_row();
  end.first_row = path.end_row();
}

} // namespace ocbench::transcription
