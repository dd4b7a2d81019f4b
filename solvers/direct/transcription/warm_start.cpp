#include "direct/transcription/warm_start.hpp"

#include <algorithm>
#include <cmath>

#include "direct/transcription/simulation.hpp"
#include "direct/transcription/starts.hpp"
#include "numerics/mesh.hpp"

namespace ocbench::transcription {
namespace {

/// An interval is halved while the trajectory strays from its chord by this share of a variable's
/// range, but only so often. More would make the first solve slow, and fewer would blur switches.
constexpr double largest_stray = 0.02;
constexpr int most_halvings = 4;
/// Nodes are read this share of an interval inside it, to be on the right side of a jump.
constexpr double inward = 1e-9;

/// The states, with NaN for those that the normal form adds, and then the controls.
Matrix columns_of(const SegmentedProblem& problem, const Trajectory& trajectory) {
  Matrix columns(trajectory.rows(), problem.first_parameter(), std::nan(""));
  for (int row = 0; row < trajectory.rows(); ++row) {
    std::copy_n(trajectory.states[row], trajectory.states.columns(), columns[row]);
    std::copy_n(trajectory.controls[row], trajectory.controls.columns(),
                columns[row] + problem.shared().state_count());
  }
  return columns;
}

Vector ranges_of(const Matrix& columns) {
  Vector ranges;
  for (int i = 0; i < columns.columns(); ++i) {
    double least = infinity;
    double most = -infinity;
    for (int row = 0; row < columns.rows(); ++row) {
      least = std::min(least, columns[row][i]);
      most = std::max(most, columns[row][i]);
    }
    ranges.push_back(most - least + 1e-6 * std::max(most, -least));
  }
  return ranges;
}

class Reader {
public:
  Reader(const SegmentedProblem& problem, const Trajectory& trajectory)
      : trajectory_(trajectory), columns_(columns_of(problem, trajectory)),
        ranges_(ranges_of(columns_)) {}

  /// The real times at which a segment's nodes read the trajectory.
  Vector times_of(const Segment& segment, const Vector& mesh) const {
    const Vector times = real_times(segment, mesh, trajectory_.parameters);
    Vector moved = times;
    for (std::size_t k = 0; k < times.size(); ++k) {
      const bool is_last = k + 1 == times.size() || times[k + 1] == times[k];
      if (is_last && k > 0) {
        moved[k] -= inward * (times[k] - times[k - 1]);
      } else if (!is_last && (k == 0 || times[k - 1] == times[k])) {
        moved[k] += inward * (times[k + 1] - times[k]);
      }
    }
    return moved;
  }

  Matrix at(const Vector& times) const {
    // Only the rows near the segment are searched, so that the work is linear in the segments.
    const Vector& all = trajectory_.times;
    const auto first = std::ranges::lower_bound(all, times.front()) - all.begin();
    const auto last = std::ranges::upper_bound(all, times.back()) - all.begin();
    Vector near;
    Matrix values(0, columns_.columns());
    for (int row = std::max(0, static_cast<int>(first) - 1); row <= last && row < columns_.rows();
         ++row) {
      near.push_back(all[row]);
      values.append_row(columns_[row]);
    }
    return interpolate(near, values, times);
  }

  Vector halved_where_needed(const Segment& segment, const Vector& mesh) const {
    const Vector times = times_of(segment, mesh);
    const Matrix nodes = at(times);
    const Vector& all = trajectory_.times;
    auto row = static_cast<int>(std::ranges::upper_bound(all, times.front()) - all.begin());
    Vector finer{mesh.front()};
    for (int k = 0; k + 1 < nodes.rows(); ++k) {
      bool strays = false;
      for (; row < columns_.rows() && all[row] < times[k + 1]; ++row) {
        const double along = (all[row] - times[k]) / (times[k + 1] - times[k]);
        for (int i = 0; i < nodes.columns(); ++i) {
          const double chord = std::lerp(nodes[k][i], nodes[k + 1][i], along);
          strays = strays || std::abs(columns_[row][i] - chord) > largest_stray * ranges_[i];
        }
      }
      if (strays && mesh[k + 1] - mesh[k] > 8 * segment.jump_length) {
        finer.push_back((mesh[k] + mesh[k + 1]) / 2);
      }
      finer.push_back(mesh[k + 1]);
    }
    return finer;
  }

private:
  const Trajectory& trajectory_;
  Matrix columns_;
  Vector ranges_;
};

void take_parameters(const SegmentedProblem& problem, const Segment& segment,
                     const Vector& parameters, double* values) {
  for (int column = segment.width(); column < segment.columns(); ++column) {
    const int quantity = segment.quantities[column];
    if (quantity == segment.duration) {
      values[column] = time_at(segment.end, parameters) - time_at(segment.start, parameters);
    } else if (quantity - problem.first_parameter() < static_cast<int>(parameters.size())) {
      values[column] = parameters[quantity - problem.first_parameter()];
    }
  }
}

} // namespace

Extremal warm_start(const SegmentedProblem& problem, Scaler& scaler, const Trajectory& trajectory,
                    Meshes meshes, bool adapt) {
  const Reader reader(problem, trajectory);
  for (std::size_t s = 0; adapt && s < meshes.size(); ++s) {
    for (int count = 0; count < most_halvings; ++count) {
      meshes[s] = reader.halved_where_needed(problem.segments[s], meshes[s]);
    }
  }
  Extremal start = guessed_start(problem, meshes);
  std::vector<bool> missing(problem.shared().states.size());
  for (std::size_t s = 0; s < meshes.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Matrix given = reader.at(reader.times_of(segment, meshes[s]));
    for (int k = 0; k < given.rows(); ++k) {
      double* values = start.arcs[s].values[k];
      for (int i = 0; i < given.columns(); ++i) {
        if (!std::isnan(given[k][i])) {
          values[i] = given[k][i];
        } else if (i < segment.states()) {
          missing[i] = true;
        }
      }
      take_parameters(problem, segment, trajectory.parameters, values);
    }
  }
  complete(problem, scaler, missing, start);
  return start;
}

} // namespace ocbench::transcription
