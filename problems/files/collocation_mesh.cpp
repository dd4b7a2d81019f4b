#include "files/collocation_mesh.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace ocbench {
namespace {

/// A point may be off by this share of its interval, as when a program takes its points from a
/// table of five digits. A larger share would let more mistyped times through.
constexpr double tabulated_point_error = 1e-5;

/// However coarse the print, a point may be off by no more than this share of the mean distance
/// between points. Otherwise 0, 0.1, 0.2, ... would fit every scheme.
constexpr double most_point_error = 0.05;

/// A division of the horizon up to some time, known by its last interval.
struct PartialMesh {
  MeshInterval last;
  double end_uncertainty = 0;
  int confirmed = 0;
  int before = -1; ///< the partial mesh without the last interval
  bool last_is_unconfirmed = false;

  int next_instant() const {
    return last.first_inner + last.inner_count + (last.ends_at_instant ? 1 : 0);
  }
};

/// Dynamic programming over the instants. Partial meshes that have used the same instants and may
/// go on in the same ways are rivals, of which only the best is kept.
class MeshSearch {
public:
  MeshSearch(const Scheme& scheme, const std::vector<Instant>& instants)
      : scheme_(scheme), instants_(instants), count_(static_cast<int>(instants.size())),
        best_(instants.size() + 1, {-1, -1, -1, -1}) {}

  CollocationMesh run() {
    keep({.last = {.end = instants_[0].time}, .end_uncertainty = instants_[0].uncertainty});
    int furthest = 0;
    for (int next = 1; next <= count_; ++next) {
      for (const int index : best_[next]) {
        if (index < 0) {
          continue;
        }
        const bool best_complete = meshes_[furthest].next_instant() == count_ &&
                                   meshes_[furthest].confirmed >= meshes_[index].confirmed;
        if (next == count_ ? !best_complete : !meshes_[index].last_is_unconfirmed) {
          furthest = index;
        }
        extend(index);
      }
    }
    return traced_back(furthest);
  }

private:
  void extend(int index) {
    const PartialMesh from = meshes_[index];
    const int first = from.next_instant();
    const int most = std::min(most_collocation_points - scheme_.end_points(), count_ - 1 - first);
    for (int inner = scheme_ == gauss_scheme ? 1 : 0; inner <= most; ++inner) {
      // A repeated row marks a boundary, so no interval reaches across it.
      if (inner > 0 && instants_[first + inner - 1].rows > 1) {
        return;
      }
      const Instant& after = instants_[first + inner];
      PartialMesh to{.last = {from.last.end, after.time, first, inner},
                     .end_uncertainty = after.uncertainty,
                     .confirmed = from.confirmed + inner,
                     .before = index};
      consider(from, to);
      if (scheme_ == gauss_scheme) {
        infer_end(from, to);
        if (to.last.end + (inner == 1 ? to.end_uncertainty : 0) < after.time) {
          consider(from, to);
        }
      }
    }
  }

  /// Puts the end of a Gauss interval where its points imply, which uses up one of them.
  void infer_end(const PartialMesh& from, PartialMesh& to) const {
    MeshInterval& interval = to.last;
    const Instant& first = instants_[interval.first_inner];
    const Instant& last = instants_[interval.first_inner + interval.inner_count - 1];
    interval.ends_at_instant = false;
    --to.confirmed;
    if (interval.inner_count == 1) {
      interval.end = first.time + (first.time - interval.start);
      to.end_uncertainty = 2 * first.uncertainty + from.end_uncertainty;
      return;
    }
    // The start is not used, so that its error does not pass from one interval to the next.
    const double margin = inner_points(scheme_, interval.inner_count)[0];
    const double reach = margin / (1 - 2 * margin);
    interval.end = last.time + reach * (last.time - first.time);
    to.end_uncertainty = last.uncertainty + reach * (first.uncertainty + last.uncertainty);
  }

  void consider(const PartialMesh& from, PartialMesh to) {
    to.last_is_unconfirmed = to.confirmed == from.confirmed;
    if (to.last_is_unconfirmed && from.last_is_unconfirmed && !may_follow(from, to)) {
      return;
    }
    if (points_fit(from, to)) {
      keep(to);
    }
  }

  static bool within_error(double miss, double uncertainty, const MeshInterval& interval) {
    const double length = interval.end - interval.start;
    return std::abs(miss) <= std::min(uncertainty + tabulated_point_error * length,
                                      most_point_error * length / (interval.inner_count + 1));
  }

  bool may_follow(const PartialMesh& from, const PartialMesh& to) const {
    const double growth = (to.last.end - to.last.start) - (from.last.end - from.last.start);
    return instants_[to.last.first_inner - 1].rows > 1 ||
           within_error(growth, 2 * (from.end_uncertainty + to.end_uncertainty), to.last);
  }

  bool points_fit(const PartialMesh& from, const PartialMesh& to) const {
    const MeshInterval& interval = to.last;
    const Vector& points = inner_points(scheme_, interval.inner_count);
    for (int k = 0; k < interval.inner_count; ++k) {
      const Instant& instant = instants_[interval.first_inner + k];
      const double miss =
          instant.time - interval.start - points[k] * (interval.end - interval.start);
      const double uncertainty =
          instant.uncertainty + std::lerp(from.end_uncertainty, to.end_uncertainty, points[k]);
      if (!within_error(miss, uncertainty, interval)) {
        return false;
      }
    }
    return true;
  }

  void keep(const PartialMesh& mesh) {
    const int kind = (mesh.last.ends_at_instant ? 2 : 0) + (mesh.last_is_unconfirmed ? 1 : 0);
    int& rival = best_[mesh.next_instant()][kind];
    if (rival < 0) {
      rival = static_cast<int>(meshes_.size());
      meshes_.push_back(mesh);
    } else if (mesh.confirmed > meshes_[rival].confirmed) {
      meshes_[rival] = mesh;
    }
  }

  CollocationMesh traced_back(int index) const {
    CollocationMesh mesh{
        scheme_, {}, meshes_[index].confirmed, meshes_[index].next_instant() == count_};
    for (; index > 0; index = meshes_[index].before) {
      mesh.intervals.push_back(meshes_[index].last);
    }
    std::reverse(mesh.intervals.begin(), mesh.intervals.end());
    return mesh;
  }

  Scheme scheme_;
  const std::vector<Instant>& instants_;
  int count_;
  std::vector<PartialMesh> meshes_;
  /// For each next instant, the place in `meshes_` of the best partial mesh of each kind, or -1.
  std::vector<std::array<int, 4>> best_;
};

} // namespace

CollocationMesh fit_mesh(const Scheme& scheme, const std::vector<Instant>& instants) {
  return MeshSearch(scheme, instants).run();
}

} // namespace ocbench
