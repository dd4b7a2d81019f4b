#include "files/polynomial_controls.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "files/limits.hpp"
#include "model/normal_form.hpp"

namespace ocbench {
namespace {

/// A chord may miss its polynomial by this share of the tolerance, relative to the control's range.
/// The rows that are needed grow with the inverse of its square root.
constexpr double chord_error_share = 1e-2;

/// The error in the states and the cost is about the square of a chord's, so at this bound it is
/// below round-off, and more rows would only cost time.
constexpr double least_chord_error = 1e-9;

/// More added pieces than this would take the referee several seconds.
constexpr double most_added_pieces = 200'000;

/// Evaluates an interval's polynomials by the barycentric formula, which is stable at any degree
/// (Berrut and Trefethen, "Barycentric Lagrange Interpolation").
class BarycentricFormula {
public:
  explicit BarycentricFormula(const PolynomialInterval& interval)
      : interval_(interval), weights_(interval.points.size(), 1) {
    // In units of a quarter of the interval the products neither overflow nor underflow.
    const double unit = (interval.stops.back().time - interval.stops.front().time) / 4;
    for (std::size_t i = 0; i < weights_.size(); ++i) {
      for (std::size_t k = 0; k < weights_.size(); ++k) {
        weights_[i] *= k == i ? 1 : unit / (interval.points[i] - interval.points[k]);
      }
    }
  }

  Vector operator()(double time) const {
    const Matrix& values = interval_.values;
    Vector result(values.columns());
    double total = 0;
    for (int i = 0; i < values.rows(); ++i) {
      if (time == interval_.points[i]) {
        return {values[i], values[i] + values.columns()};
      }
      const double weight = weights_[i] / (time - interval_.points[i]);
      total += weight;
      // Differences from the first value keep a constant control exactly constant.
      for (int j = 0; j < values.columns(); ++j) {
        result[j] += weight * (values[i][j] - values[0][j]);
      }
    }
    for (int j = 0; j < values.columns(); ++j) {
      result[j] = values[0][j] + result[j] / total;
    }
    return result;
  }

private:
  const PolynomialInterval& interval_;
  Vector weights_;
};

/// How far each control's chords may be from its polynomials.
Vector allowed_chord_errors(const std::vector<PolynomialInterval>& intervals, double tolerance) {
  Vector allowed(intervals[0].values.columns());
  for (std::size_t j = 0; j < allowed.size(); ++j) {
    double least = infinity;
    double most = -infinity;
    for (const PolynomialInterval& interval : intervals) {
      for (int i = 0; i < interval.values.rows(); ++i) {
        least = std::min(least, interval.values[i][j]);
        most = std::max(most, interval.values[i][j]);
      }
    }
    const double round_off = 1e-13 * std::max(std::abs(least), std::abs(most));
    allowed[j] =
        std::max(chord_error_share * tolerance, least_chord_error) * (most - least) + round_off;
  }
  return allowed;
}

/// The number of equal pieces that a gap between two stops needs, from its largest curvature.
double pieces_needed(const BarycentricFormula& controls, double start, double end,
                     const Vector& allowed) {
  constexpr int probes = 4;
  double most = 0;
  Vector before = controls(start);
  Vector here = controls(std::lerp(start, end, 1.0 / probes));
  for (int k = 2; k <= probes; ++k) {
    Vector after = controls(std::lerp(start, end, static_cast<double>(k) / probes));
    for (std::size_t j = 0; j < allowed.size(); ++j) {
      const double chord_error = std::abs(before[j] - 2 * here[j] + after[j]) * probes * probes / 8;
      most = chord_error > allowed[j] ? std::max(most, chord_error / allowed[j]) : most;
    }
    before = std::exchange(here, std::move(after));
  }
  return std::min(std::sqrt(most), most_added_pieces);
}

/// The pieces for each gap between stops, in order. All are cut alike if they are too many.
std::vector<int> plan_pieces(const Problem& problem,
                             const std::vector<PolynomialInterval>& intervals, double tolerance) {
  const Vector allowed = allowed_chord_errors(intervals, tolerance);
  Vector wanted;
  double total = 0;
  for (const PolynomialInterval& interval : intervals) {
    const BarycentricFormula controls(interval);
    for (std::size_t k = 1; k < interval.stops.size(); ++k) {
      wanted.push_back(
          pieces_needed(controls, interval.stops[k - 1].time, interval.stops[k].time, allowed));
      total += wanted.back();
    }
  }
  const double variables = problem.state_count() + problem.control_count() + 1;
  const double most =
      std::min(most_added_pieces, static_cast<double>(most_trajectory_numbers) / (2 * variables));
  std::vector<int> pieces;
  pieces.reserve(wanted.size());
  for (const double count : wanted) {
    pieces.push_back(
        std::max(1, static_cast<int>(std::ceil(count * most / std::max(total, most)))));
  }
  return pieces;
}

/// Writes the rows of one interval.
class IntervalSampler {
public:
  IntervalSampler(const Problem& problem, const Trajectory& file,
                  const PolynomialInterval& interval, SampledControls& result)
      : file_(file), interval_(interval), controls_(interval), result_(result),
        not_given_(problem.states.size(), std::numeric_limits<double>::quiet_NaN()) {
    for (const Variable& control : problem.controls) {
      lower_.push_back(control.lower);
      upper_.push_back(control.upper);
    }
    if (!problem.phases.empty()) {
      const double middle = (interval.stops.front().time + interval.stops.back().time) / 2;
      const int phase = phase_at(phase_boundaries(problem, file.parameters), middle);
      for (const auto& [j, change] : problem.phases[phase].controls) {
        lower_[j] = change.lower.value_or(lower_[j]);
        upper_[j] = change.upper.value_or(upper_[j]);
      }
    }
    for (int j = 0; j < problem.control_count(); ++j) {
      for (int i = 0; i < interval.values.rows(); ++i) {
        lower_[j] = std::min(lower_[j], interval.values[i][j]);
        upper_[j] = std::max(upper_[j], interval.values[i][j]);
      }
    }
  }

  void write(const int* pieces) {
    const auto& stops = interval_.stops;
    add_row(stops[0].time, clipped(controls_(stops[0].time)), stops[0].row);
    for (std::size_t k = 1; k < stops.size(); ++k) {
      const int count = pieces[k - 1];
      for (int piece = 1; piece <= count; ++piece) {
        const double end =
            std::lerp(stops[k - 1].time, stops[k].time, static_cast<double>(piece) / count);
        for (const double corner : bound_crossings(result_.trajectory.times.back(), end)) {
          add_piece(corner, -1);
        }
        add_piece(end, piece == count ? stops[k].row : -1);
      }
    }
  }

private:
  Vector clipped(Vector values) {
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double inside = std::clamp(values[j], lower_[j], upper_[j]);
      result_.clipped_by[j] = std::max(result_.clipped_by[j], std::abs(values[j] - inside));
      values[j] = inside;
    }
    return values;
  }

  /// The times at which clipping puts a corner into a control, in order.
  Vector bound_crossings(double start, double end) const {
    const Vector first = controls_(start);
    const Vector last = controls_(end);
    Vector times;
    for (std::size_t j = 0; j < first.size(); ++j) {
      for (const double bound : {lower_[j], upper_[j]}) {
        if (std::min(first[j], last[j]) < bound && bound < std::max(first[j], last[j])) {
          double early = start;
          double late = end;
          for (int halving = 0; halving < 40; ++halving) {
            const double middle = (early + late) / 2;
            ((controls_(middle)[j] < bound) == (first[j] < bound) ? early : late) = middle;
          }
          times.push_back(early);
        }
      }
    }
    std::sort(times.begin(), times.end());
    return times;
  }

  /// Goes on to `end` in two straight halves. The row between them is set so that each control has
  /// the integral that Simpson's rule gives, which makes the error in the states of fourth order.
  void add_piece(double end, int file_row) {
    const Trajectory& rows = result_.trajectory;
    const double middle_time = (rows.times.back() + end) / 2;
    const Vector last = clipped(controls_(end));
    if (rows.times.back() < middle_time && middle_time < end) {
      const double* first = rows.controls[rows.rows() - 1];
      Vector middle = clipped(controls_(middle_time));
      for (std::size_t j = 0; j < middle.size(); ++j) {
        const double bulge = (middle[j] - first[j]) + (middle[j] - last[j]);
        middle[j] = std::clamp(middle[j] + bulge / 6, lower_[j], upper_[j]);
      }
      add_row(middle_time, middle, -1);
    }
    add_row(end, last, file_row);
  }

  void add_row(double time, const Vector& controls, int file_row) {
    Trajectory& rows = result_.trajectory;
    rows.times.push_back(time);
    rows.controls.append_row(controls.data());
    rows.states.append_row(file_row < 0 ? not_given_.data() : file_.states[file_row]);
    if (!file_.costates.empty()) {
      rows.costates.append_row(file_row < 0 ? not_given_.data() : file_.costates[file_row]);
    }
  }

  const Trajectory& file_;
  const PolynomialInterval& interval_;
  BarycentricFormula controls_;
  SampledControls& result_;
  Vector not_given_;
  Vector lower_;
  Vector upper_;
};

} // namespace

SampledControls sample_polynomials(const Problem& problem, const Trajectory& file,
                                   const std::vector<PolynomialInterval>& intervals,
                                   double tolerance) {
  SampledControls result{{{},
                          Matrix(0, file.states.columns()),
                          Matrix(0, file.controls.columns()),
                          Matrix(0, file.costates.columns()),
                          file.parameters},
                         Vector(problem.controls.size())};
  const std::vector<int> pieces = plan_pieces(problem, intervals, tolerance);
  const int* next = pieces.data();
  for (const PolynomialInterval& interval : intervals) {
    IntervalSampler(problem, file, interval, result).write(next);
    next += interval.stops.size() - 1;
  }
  return result;
}

} // namespace ocbench
