#include "direct/transcription/simulation.hpp"

#include <algorithm>
#include <cmath>

#include "direct/transcription/interval_integrator.hpp"

namespace ocbench::transcription {
namespace {

/// A simulation has run away when a state is this many times its scale from the guess.
constexpr double runaway = 30;
/// A state has levelled off if it grows by less than this factor in the last quarter of the
/// horizon.
constexpr double settled_growth = 3;
/// A start needs only a rough path, but states that complete an answer are compared with a replay.
constexpr double simulation_tolerance = 0.1;
constexpr double completion_tolerance = 1e-7;

/// Steps the chosen states through all segments. The others start each interval as they are.
class Simulation {
public:
  Simulation(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales,
             std::vector<bool> chosen, double tolerance)
      : problem_(problem), models_(scaler.models()), scales_(scales), chosen_(std::move(chosen)),
        tolerance_(tolerance) {
    for (const Segment& segment : problem.segments) {
      integrators_.emplace_back(segment);
    }
  }

  /// No state gets further than its `reach` from the value that it replaces. False if the states
  /// could not be followed to the end; they then stay as they last were.
  bool run(Extremal& start, const Vector& reach) {
    bool following = true;
    for (std::size_t s = 0; s < start.arcs.size(); ++s) {
      Arc& arc = start.arcs[s];
      if (s > 0) {
        cross_link(s, start.arcs[s - 1], arc);
      }
      const Segment& segment = problem_.segments[s];
      Units::OfSegment units = units_of(s);
      integrators_[s].follow(arc, false, units, tolerance_);
      for (int k = 0; k < arc.steps(); ++k) {
        const double* next =
            following ? integrators_[s].from_states(k, arc.values[k]).values.data() : nullptr;
        for (int i = 0; i < segment.states() && following; ++i) {
          following = !chosen_[i] || (std::isfinite(next[i]) &&
                                      !(std::abs(next[i] - arc.values[k + 1][i]) >= reach[i]));
        }
        for (int i = 0; i < segment.width(); ++i) {
          const Variable& variable = segment.variable(i);
          double& value = arc.values[k + 1][i];
          if (i < segment.states() ? chosen_[i] : following) {
            value =
                following ? std::clamp(next[i], variable.lower, variable.upper) : arc.values[k][i];
          }
          // The steps are to be accurate for the size that a state has reached.
          units.variables[i].motion = std::max(units.variables[i].motion, std::abs(value));
        }
      }
    }
    return following;
  }

private:
  Units::OfSegment units_of(std::size_t s) const {
    const Segment& segment = problem_.segments[s];
    const Vector& scales = scales_.segments[s].variables;
    Units::OfSegment units{.states = {scales.begin(), scales.begin() + segment.states()},
                           .path = std::vector<Units::OfRelation>(segment.problem.path.size()),
                           .stiffness = scales_.segments[s].stiffness};
    for (int i = 0; i < segment.width(); ++i) {
      units.variables.push_back({.motion = scales[i]});
    }
    return units;
  }

  void cross_link(std::size_t s, const Arc& before, Arc& arc) {
    const Segment& segment = problem_.segments[s];
    const double* last = before.values[before.steps()];
    for (int i = 0; i < segment.states(); ++i) {
      arc.values[0][i] = chosen_[i] ? last[i] : arc.values[0][i];
    }
    Vector point(last, last + before.values.columns());
    point.push_back(before.mesh.back());
    SegmentModel& model = models_[s - 1];
    model.end.evaluate(point.data());
    int row = model.first_link;
    for (const Segment::Link& link : segment.links) {
      const double value = model.end.value(row++);
      if (link.target.kind == SymbolKind::state && chosen_[link.target.index] &&
          std::isfinite(value)) {
        arc.values[0][link.target.index] = value;
      }
    }
  }

  const SegmentedProblem& problem_;
  std::vector<SegmentModel>& models_;
  const Scales& scales_;
  std::vector<bool> chosen_;
  double tolerance_;
  std::vector<IntervalIntegrator> integrators_;
};

// A state that levels off, as an epidemic does from its first cases, has only had too small a
// scale. One that is still growing at the end, or has a final value to reach, has run away.
bool has_settled(const SegmentedProblem& problem, const Extremal& simulated, const Extremal& guess,
                 const Vector& reach) {
  const Arc& arc = simulated.arcs.back();
  const int late = arc.steps() * 3 / 4;
  for (int i = 0; i < static_cast<int>(reach.size()); ++i) {
    double earlier = 0;
    double later = 0;
    for (int k = 0; k <= arc.steps(); ++k) {
      double& most = k <= late ? earlier : later;
      most = std::max(most, std::abs(arc.values[k][i] - guess.arcs.back().values[k][i]));
    }
    if (later >= reach[i] &&
        (later > settled_growth * earlier || problem.segments.back().problem.states[i].final)) {
      return false;
    }
  }
  return true;
}

} // namespace

void simulate(const SegmentedProblem& problem, Scaler& scaler, const Scales& scales,
              Extremal& start) {
  Vector reach;
  for (int i = 0; i < problem.shared().state_count(); ++i) {
    double& value = start.arcs[0].values[0][i];
    const State& state = problem.segments[0].problem.states[i];
    const bool unknown = value == 0 && !problem.shared().states[i].guess;
    value = state.initial.value_or(
        unknown ? std::clamp(0.5 * scales.quantities[i], state.lower, state.upper) : value);
    reach.push_back(runaway * scales.quantities[i]);
  }
  Simulation simulation(problem, scaler, scales, std::vector<bool>(reach.size(), true),
                        simulation_tolerance);
  Extremal unlimited = start;
  if (simulation.run(unlimited, Vector(reach.size(), infinity)) &&
      has_settled(problem, unlimited, start, reach)) {
    start = std::move(unlimited);
  } else {
    simulation.run(start, reach);
  }
}

void complete(const SegmentedProblem& problem, Scaler& scaler, const std::vector<bool>& missing,
              Extremal& start) {
  if (std::ranges::count(missing, true) > 0) {
    const Scales scales = scaler.from_guess(start);
    Simulation(problem, scaler, scales, missing, completion_tolerance)
        .run(start, Vector(missing.size(), infinity));
  }
}

} // namespace ocbench::transcription
