#include "direct/transcription/replay.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "direct/transcription/segment_model.hpp"
#include "numerics/instability.hpp"

namespace ocbench::transcription {
namespace {

/// A replay in pieces may be cut at other places than these, and amplify more.
constexpr double margin_for_restarts = 4;
/// A replay is cut only when it fails by this multiple of the tolerance, and by this multiple of
/// its local errors.
constexpr double clear_failure = 100;
constexpr double clear_amplification = 10;
/// The scaled size of a disturbance: small enough to be linear, and far above the steps' errors.
constexpr double disturbance_size = 1e-5;

Vector node_point(const Arc& arc, int node) {
  Vector point(arc.values[node], arc.values[node] + arc.values.columns());
  point.push_back(arc.mesh[node]);
  return point;
}

} // namespace

double distance(const double* a, const double* b, const Vector& units) {
  double largest = 0;
  for (std::size_t i = 0; i < units.size(); ++i) {
    largest = std::max(largest, or_infinity(std::abs(a[i] - b[i]) / units[i]));
  }
  return largest;
}

Replay::Replay(const SegmentedProblem& problem) : problem_(problem) {
  const std::vector<Segment>& segments = problem.segments;
  segments_.reserve(segments.size());
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const Segment& segment = segments[s];
    std::vector<Expression> outputs = sides_of(segment.problem.terminal);
    outputs.insert(outputs.begin(), segment.problem.terminal_cost);
    for (std::size_t i = 0; s + 1 < segments.size() && i < segments[s + 1].links.size(); ++i) {
      outputs.push_back(segments[s + 1].links[i].value);
    }
    const std::vector<Symbol> inputs = point_inputs(segment);
    segments_.push_back({IntervalIntegrator(segment),
                         segment.measured.empty() ? Function() : Function(inputs, segment.measured),
                         Function(inputs, outputs),
                         Vector(std::max(outputs.size(), segment.measured.size()))});
  }
}

void Replay::follow(const Extremal& extremal, const Units& units, double tolerance) {
  extremal_ = &extremal;
  units_ = &units;
  tolerance_ = tolerance;
  for (std::size_t s = 0; s < segments_.size(); ++s) {
    integrator(s).follow(extremal.arcs[s], extremal.quadratic_controls, units.segments[s],
                         tolerance);
  }
}

/// Of the readings from `next` on that count at the node whose values these are.
double Replay::cost_of_readings(std::size_t segment, const Vector& values, std::size_t& next) {
  const std::vector<Reading>& readings = problem_.segments[segment].readings;
  const Vector& mesh = extremal_->arcs[segment].mesh;
  OfSegment& own = segments_[segment];
  const double latest = values.back() + 8 * problem_.segments[segment].jump_length;
  double cost = 0;
  for (bool first = true; next < readings.size() && readings[next].time <= latest &&
                          mesh[node_of(readings[next], mesh)] <= values.back();
       ++next, first = false) {
    if (first) {
      own.measured(values.data(), own.outputs.data());
    }
    const Reading& reading = readings[next];
    cost += reading.weight * std::pow(own.outputs[reading.quantity] - reading.value, 2);
  }
  return cost;
}

/// The worst scaled violation of a terminal constraint. It leaves the outputs of `end`.
double Replay::miss_at_end(std::size_t segment, const Vector& values) {
  const Problem& problem = problem_.segments[segment].problem;
  const Units::OfSegment& units = units_->segments[segment];
  OfSegment& own = segments_[segment];
  own.end(values.data(), own.outputs.data());
  double worst = 0;
  for (int i = 0; i < problem.state_count(); ++i) {
    const double miss = values[i] - problem.states[i].final.value_or(values[i]);
    worst = std::max(worst, std::abs(miss) / units.variables[i].ends);
  }
  for (std::size_t i = 0; i < problem.terminal.size(); ++i) {
    const double error = units.terminal[i].error(&own.outputs[1 + 2 * i]);
    const bool equality = problem.terminal[i].comparison == Comparison::equal;
    worst = std::isnan(error) ? infinity : std::max({worst, error, equality ? -error : 0});
  }
  return worst;
}

/// After `miss_at_end`, gives the values at the next segment's first node.
void Replay::cross_link(std::size_t segment, Vector& values) const {
  values = node_point(extremal_->arcs[segment + 1], 0);
  std::size_t output = 1 + 2 * problem_.segments[segment].problem.terminal.size();
  for (const Segment::Link& link : problem_.segments[segment + 1].links) {
    if (link.target.kind == SymbolKind::state) {
      values[link.target.index] = segments_[segment].outputs[output];
    }
    ++output;
  }
}

Drift Replay::run(const std::vector<int>& restarts, const Vector& local_violations) {
  const double margin = restarts.empty() ? 1 : margin_for_restarts;
  Vector values = node_point(extremal_->arcs[0], 0);
  // What the restarts take away adds up, wherever the dynamics do not amplify it.
  Vector removed(problem_.shared().states.size());
  const Vector nothing = removed;
  double cost = 0;
  Drift drift;
  auto restart = restarts.begin();
  int interval = 0;
  for (std::size_t s = 0; s < segments_.size(); ++s) {
    const Arc& arc = extremal_->arcs[s];
    const Vector& units = units_->segments[s].states;
    std::size_t next_reading = 0;
    cost += cost_of_readings(s, values, next_reading);
    for (int k = 0; k < arc.steps(); ++k, ++interval) {
      if (restart != restarts.end() && *restart == interval) {
        for (std::size_t i = 0; i < removed.size(); ++i) {
          removed[i] += (values[i] - arc.values[k][i]) / margin;
          values[i] = arc.values[k][i];
        }
        drift.states = std::max(drift.states, distance(removed.data(), nothing.data(), units));
        ++restart;
      }
      const IntervalIntegrator::Result& crossed = integrator(s).from_states(k, values.data());
      values = crossed.values;
      cost += crossed.cost + cost_of_readings(s, values, next_reading);
      drift.states = std::max(drift.states, distance(values.data(), arc.values[k + 1], units));
      const double local = local_violations[interval];
      drift.violation = std::max({drift.violation, crossed.violation,
                                  or_infinity(local + margin * (crossed.violation - local))});
      if (drift.states == infinity) {
        return {infinity, infinity, drift.violation};
      }
    }
    drift.states = std::max(drift.states, miss_at_end(s, values));
    cost += segments_[s].outputs[0];
    if (s + 1 < segments_.size()) {
      cross_link(s, values);
    }
  }
  drift.states *= margin;
  drift.cost = or_infinity(margin * std::abs(cost - extremal_->cost) / units_->cost);
  return drift;
}

// Disturbances are followed by differences of two crossings, so no scheme's damping hides growth.
std::vector<int> Replay::restarts() {
  std::vector<std::pair<std::size_t, int>> intervals;
  Vector sizes(problem_.shared().states.size());
  for (std::size_t s = 0; s < segments_.size(); ++s) {
    for (int k = 0; k < extremal_->arcs[s].steps(); ++k) {
      intervals.emplace_back(s, k);
    }
    std::ranges::transform(sizes, units_->segments[s].states, sizes.begin(), std::ranges::max);
  }
  const int n = static_cast<int>(sizes.size());
  const auto cross = [&](std::size_t s, int k, const double* states) {
    Vector values = integrator(s).from_states(k, states).values;
    if (k + 1 == extremal_->arcs[s].steps() && s + 1 < segments_.size()) {
      miss_at_end(s, values);
      cross_link(s, values);
    }
    return values;
  };
  Vector start(n);
  return replay_restarts(static_cast<int>(intervals.size()), sizes, [&](int at, Matrix& columns) {
    const auto [s, k] = intervals[at];
    const double* node = extremal_->arcs[s].values[k];
    const Vector undisturbed = cross(s, k, node);
    for (int j = 0; j < columns.columns(); ++j) {
      double size = 0;
      for (int i = 0; i < n; ++i) {
        size = std::max(size, std::abs(columns[i][j]) / sizes[i]);
      }
      const double factor = size > 0 ? disturbance_size / size : 1;
      for (int i = 0; i < n; ++i) {
        start[i] = node[i] + factor * columns[i][j];
      }
      const Vector disturbed = cross(s, k, start.data());
      for (int i = 0; i < n && std::isfinite(max_norm(disturbed) + max_norm(undisturbed)); ++i) {
        columns[i][j] = (disturbed[i] - undisturbed[i]) / factor;
      }
    }
  });
}

Drift Replay::drift(const Vector& local_errors, const Vector& local_violations) {
  const Drift whole = run({}, local_violations);
  const double local = std::accumulate(local_errors.begin(), local_errors.end(), 0.0);
  if (whole.states > clear_failure * tolerance_ &&
      whole.states > std::min(clear_amplification * local, 1.0) && local < infinity) {
    if (const std::vector<int> found = restarts(); !found.empty()) {
      return run(found, local_violations);
    }
  }
  return whole;
}

} // namespace ocbench::transcription
