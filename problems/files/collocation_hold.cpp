#include "files/collocation_hold.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "files/collocation_mesh.hpp"
#include "files/polynomial_controls.hpp"

namespace ocbench {
namespace {

std::vector<Instant> instants_of(const Rows& rows, double start, double end) {
  const Vector& times = rows.trajectory.times;
  std::vector<Instant> instants = {{start, 0, 0, 0}};
  for (int row = 0; row < rows.trajectory.rows(); ++row) {
    const double time = times[row];
    if (!same_but_for_round_off(instants.back().time, time)) {
      // The second term allows for single precision.
      const double uncertainty = rows.time_rounding[row] +
                                 2e-7 * std::min(std::abs(time), end - start) +
                                 1e-15 * std::abs(time);
      instants.push_back({time, uncertainty, row, 0});
    }
    ++instants.back().rows;
  }
  if (instants.size() == 1 || !same_but_for_round_off(instants.back().time, end)) {
    instants.push_back({end, instants.back().uncertainty, rows.trajectory.rows() - 1, 0});
  }
  instants.back().time = end;
  return instants;
}

std::string counted_range(int least, int most, std::string_view noun) {
  return least == most ? fmt::format("{} {}{}", most, noun, most == 1 ? "" : "s")
                       : fmt::format("{} to {} {}s", least, most, noun);
}

/// Chooses among the schemes that fit a file's times, and gathers the values at their points.
class CollocationReader {
public:
  CollocationReader(const Problem& problem, const Rows& rows, double start, double end,
                    const std::string& origin)
      : problem_(problem), rows_(rows), origin_(origin), instants_(instants_of(rows, start, end)) {}

  CollocationMesh choose_mesh() const {
    std::vector<CollocationMesh> meshes;
    // Of two that confirm as many times, the earlier is taken.
    for (const Scheme& scheme :
         {gauss_scheme, lobatto_scheme, right_radau_scheme, left_radau_scheme}) {
      meshes.push_back(fit_mesh(scheme, instants_));
    }
    std::stable_sort(meshes.begin(), meshes.end(),
                     [](const auto& a, const auto& b) { return a.confirmed > b.confirmed; });
    const CollocationMesh* lacking_a_control = nullptr;
    for (const CollocationMesh& mesh : meshes) {
      if (!mesh.complete || is_coincidence(mesh)) {
        continue;
      }
      if (has_every_control(mesh)) {
        return mesh;
      }
      lacking_a_control = lacking_a_control != nullptr ? lacking_a_control : &mesh;
    }
    if (lacking_a_control != nullptr) {
      return *lacking_a_control; // Gathering its values names the cell.
    }
    fail_to_fit(meshes[0]);
  }

  PolynomialInterval polynomials(const Scheme& scheme, const MeshInterval& interval,
                                 bool starts_at_instant) const {
    PolynomialInterval result{{}, {}, Matrix(0, problem_.control_count())};
    const auto add = [&](double time, const Instant* instant, bool from_after, bool is_point) {
      const bool has_row = instant != nullptr && instant->rows > 0;
      result.stops.push_back({time, has_row ? row_of(*instant, from_after) : -1});
      if (is_point && instant != nullptr) {
        result.points.push_back(time);
        result.values.append_row(required_controls(scheme, *instant, from_after).data());
      }
    };
    const Instant* inner = &instants_[interval.first_inner];
    add(interval.start, starts_at_instant ? inner - 1 : nullptr, true, scheme.has_start);
    // The method's own points are more exact than the times as printed.
    for (const double point : inner_points(scheme, interval.inner_count)) {
      add(std::lerp(interval.start, interval.end, point), inner++, false, true);
    }
    add(interval.end, interval.ends_at_instant ? inner : nullptr, false, scheme.has_end);
    return result;
  }

private:
  /// Of the rows at a boundary, the first belongs to the interval before and the last to the next.
  static int row_of(const Instant& instant, bool from_after) {
    return instant.first_row + (from_after ? instant.rows - 1 : 0);
  }

  /// A control that one row of an instant leaves out is taken from another. NaN if none has it.
  Vector controls_at(const Instant& instant, bool from_after) const {
    Vector values(problem_.controls.size(), std::numeric_limits<double>::quiet_NaN());
    for (int k = 0; k < instant.rows; ++k) {
      const double* row =
          rows_.trajectory.controls[row_of(instant, from_after) + (from_after ? -k : k)];
      for (std::size_t j = 0; j < values.size(); ++j) {
        values[j] = std::isnan(values[j]) ? row[j] : values[j];
      }
    }
    for (const Problem::Algebraic& algebraic : problem_.algebraics) {
      values[algebraic.control] = 0; // it needs no polynomial: see `hold_algebraics`
    }
    return values;
  }

  Vector required_controls(const Scheme& scheme, const Instant& instant, bool from_after) const {
    Vector values = controls_at(instant, from_after);
    for (std::size_t j = 0; j < values.size(); ++j) {
      if (std::isnan(values[j])) {
        throw InputError(fmt::format("{}:{}: the times are {} points, of which t = {} is one, so "
                                     "{} needs a finite number there{}",
                                     origin_, rows_.lines[instant.first_row], scheme.name,
                                     instant.time, problem_.controls[j].name,
                                     instant.rows == 0 ? "; add that row" : ""));
      }
    }
    return values;
  }

  bool has_every_control(const CollocationMesh& mesh) const {
    return std::all_of(mesh.intervals.begin(), mesh.intervals.end(), [&](const auto& interval) {
      const auto inner = instants_.begin() + interval.first_inner;
      return std::all_of(inner - (mesh.scheme.has_start ? 1 : 0),
                         inner + interval.inner_count + (mesh.scheme.has_end ? 1 : 0),
                         [&](const Instant& instant) {
                           const Vector values = controls_at(instant, false);
                           return std::none_of(values.begin(), values.end(),
                                               [](double value) { return std::isnan(value); });
                         });
    });
  }

  /// Whether the controls at an instant are left out, zero, or copies of those next to it.
  bool is_filler(int index) const {
    const int last = static_cast<int>(instants_.size()) - 1;
    const Vector values = controls_at(instants_[index], false);
    return std::all_of(values.begin(), values.end(),
                       [](double value) { return std::isnan(value) || value == 0; }) ||
           (index > 0 && values == controls_at(instants_[index - 1], true)) ||
           (index < last && values == controls_at(instants_[index + 1], false));
  }

  /// Whether the times fit only as many times would that no such method made.
  bool is_coincidence(const CollocationMesh& mesh) const {
    const std::vector<MeshInterval>& intervals = mesh.intervals;
    const auto with_inner = [&](int count) {
      return static_cast<std::size_t>(std::count_if(
          intervals.begin(), intervals.end(), [&](auto& one) { return one.inner_count == count; }));
    };
    const int last = static_cast<int>(instants_.size()) - 1;
    if (mesh.scheme == gauss_scheme) {
      // Midpoints with their boundaries are also three Lobatto points, as in Hermite-Simpson.
      return with_inner(1) == intervals.size() &&
             !std::all_of(intervals.begin(), intervals.end(), [&](const MeshInterval& one) {
               return !one.ends_at_instant || is_filler(one.first_inner + 1);
             });
    }
    if (mesh.scheme == lobatto_scheme) {
      // An odd number of equal steps leaves one over, and nothing says which.
      return with_inner(0) > 0 && with_inner(1) > 0 && has_equal_steps();
    }
    // The one end of the horizon that is no Radau point tells left from right in Euler's method.
    const int spare = mesh.scheme.has_start ? last : 0;
    if (with_inner(0) == intervals.size()) {
      return !is_filler(spare);
    }
    // An interval with no row but its boundary is more likely a part of the file that is missing.
    return instants_[spare].rows == 0 &&
           (spare == 0 ? intervals.front() : intervals.back()).inner_count == 0;
  }

  bool has_equal_steps() const {
    const double step =
        (instants_.back().time - instants_[0].time) / static_cast<double>(instants_.size() - 1);
    return std::adjacent_find(instants_.begin(), instants_.end(), [&](auto& a, auto& b) {
             return a.rows > 1 || std::abs(b.time - a.time - step) > 0.05 * step;
           }) == instants_.end();
  }

  [[noreturn]] void fail_to_fit(const CollocationMesh& nearest) const {
    constexpr std::string_view remedy =
        "give a row for every collocation point of the whole horizon, with more digits if the "
        "times are rounded, or choose another --hold";
    // One midpoint for each interval is too little evidence to name a scheme.
    if (nearest.complete || nearest.confirmed <= static_cast<int>(nearest.intervals.size())) {
      throw InputError(fmt::format("{}: the times are not the points of a Radau, Gauss or Lobatto "
                                   "method of degree {} at most, from t = {} to {}; {}",
                                   origin_, most_collocation_points - 1, instants_[0].time,
                                   instants_.back().time, remedy));
    }
    const MeshInterval& last = nearest.intervals.back();
    const int next = last.first_inner + last.inner_count + (last.ends_at_instant ? 1 : 0);
    throw InputError(fmt::format(
        "{}:{}: the times are {} points up to t = {:.9g}, but those after it fit no interval; {}",
        origin_, rows_.lines[instants_[next].first_row], nearest.scheme.name, last.end, remedy));
  }

  const Problem& problem_;
  const Rows& rows_;
  const std::string& origin_;
  std::vector<Instant> instants_;
};

std::string collocation_note(const Problem& problem, const CollocationMesh& mesh,
                             const Vector& clipped_by) {
  const auto [least, most] = std::minmax_element(
      mesh.intervals.begin(), mesh.intervals.end(),
      [](const auto& a, const auto& b) { return a.inner_count < b.inner_count; });
  const int count = static_cast<int>(mesh.intervals.size());
  const int ends = mesh.scheme.end_points();
  std::string note = fmt::format("polynomials on {} of {}", counted_range(count, count, "interval"),
                                 counted_range(least->inner_count + ends, most->inner_count + ends,
                                               fmt::format("{} point", mesh.scheme.name)));
  for (int j = 0; j < problem.control_count(); ++j) {
    if (clipped_by[j] > 0) {
      note += fmt::format("; {} is clipped to its bounds, by up to {:.2g}",
                          problem.controls[j].name, clipped_by[j]);
    }
  }
  return note;
}

} // namespace

void hold_by_collocation(const Problem& problem, const Rows& rows, double start, double end,
                         double tolerance, const std::string& origin, TrajectoryFile& file) {
  const CollocationReader reader(problem, rows, start, end, origin);
  const CollocationMesh mesh = reader.choose_mesh();
  std::vector<PolynomialInterval> intervals;
  bool starts_at_instant = true;
  for (const MeshInterval& interval : mesh.intervals) {
    intervals.push_back(reader.polynomials(mesh.scheme, interval, starts_at_instant));
    starts_at_instant = interval.ends_at_instant;
  }
  SampledControls sampled = sample_polynomials(problem, rows.trajectory, intervals, tolerance);
  file.trajectory = std::move(sampled.trajectory);
  file.collocation_intervals = static_cast<int>(intervals.size());
  file.collocation_note = collocation_note(problem, mesh, sampled.clipped_by);
}

} // namespace ocbench
