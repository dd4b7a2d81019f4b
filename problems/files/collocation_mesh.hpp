#pragma once

#include <vector>

#include "files/collocation_points.hpp"

namespace ocbench {

/// One of the distinct times of a file, with the rows that have it. An end of the horizon for which
/// the file has no row is an instant too.
struct Instant {
  double time = 0;
  double uncertainty = 0; ///< how far printing and round-off may have moved the time
  int first_row = 0;
  int rows = 0;
};

struct MeshInterval {
  double start = 0;
  double end = 0;
  int first_inner = 0; ///< the first instant after the start
  int inner_count = 0;
  /// Whether the instant after the inner ones is the end. Only Gauss points can do without it.
  bool ends_at_instant = true;
};

/// The intervals that one scheme finds in a file's times.
struct CollocationMesh {
  Scheme scheme;
  std::vector<MeshInterval> intervals;
  /// How many times the scheme predicts from the others, which is the evidence for it.
  int confirmed = 0;
  /// Whether the intervals reach the end of the horizon. If not, they go as far as any do.
  bool complete = false;
};

/// Divides the instants, of which there are two at least, into intervals of the scheme's points, in
/// the way that confirms most times.
///
/// Any times can be read as intervals of the lowest degree, which confirm nothing. So two of those
/// may follow each other only if they are equally long, or if a repeated row marks their boundary.
CollocationMesh fit_mesh(const Scheme& scheme, const std::vector<Instant>& instants);

} // namespace ocbench
