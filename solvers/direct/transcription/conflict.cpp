#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "direct/transcription/infeasibility.hpp"
#include "direct/transcription/simulation.hpp"

namespace ocbench::transcription {
namespace {

/// A constraint is named if its multiplier is this share of the second largest, in their scales.
/// The largest may be boundless, as at the edge of a root's domain.
constexpr double named_share = 0.02;
constexpr std::size_t most_named = 6;
/// The times of a path constraint are those at which its multiplier is this share of its peak.
constexpr double active_share = 0.05;
/// Those of a bound are also those at which its variable is within this share of its scale.
constexpr double on_bound_share = 1e-2;

struct Culprit {
  double weight = 0;
  std::string words;
};

class ConflictReader {
public:
  ConflictReader(const SegmentedProblem& stated, const SegmentedProblem& solved,
                 const MeshSolution& found)
      : stated_(stated), solved_(solved), found_(found),
        parameters_(parameters_of(solved, found.extremal)) {
    for (std::size_t s = 0; s < solved.segments.size(); ++s) {
      read_bounds(s);
      read_relations(s);
    }
    const Segment& first = solved.segments[0];
    for (int i = 0; i < solved.form->own_states; ++i) {
      if (first.problem.states[i].initial) {
        add(found.extremal.arcs[0].costates[0][i] * found.scales.quantities[i],
            fmt::format("states.{}.initial", first.variable(i).name));
      }
    }
  }

  std::vector<Culprit> culprits;

private:
  void add(double weight, std::string words) {
    const auto same = std::ranges::find(culprits, words, &Culprit::words);
    if (same != culprits.end()) {
      same->weight += std::abs(weight);
    } else if (std::isfinite(weight)) {
      culprits.push_back({std::abs(weight), std::move(words)});
    }
  }

  /// `sign` picks the lower or the upper bound's part of a density, or both if it is 0.
  void add_over_time(std::size_t s, int column, double sign, double scale, const std::string& key) {
    const Arc& arc = found_.extremal.arcs[s];
    const auto mass = [&](int k) {
      const double density = arc.densities[k][column];
      const double share =
          (arc.mesh[std::min(k + 1, arc.steps())] - arc.mesh[std::max(k - 1, 0)]) / 2;
      return share * (sign == 0 ? std::abs(density) : std::max(0.0, sign * density));
    };
    double total = 0;
    double peak = 0;
    for (int k = 0; k <= arc.steps(); ++k) {
      total += mass(k);
      peak = std::max(peak, mass(k));
    }
    const Vector times = real_times(solved_.segments[s], arc.mesh, parameters_);
    Vector active;
    for (int k = 0; k <= arc.steps(); ++k) {
      const bool on_bound =
          sign != 0 && std::abs(arc.values[k][column] -
                                (sign < 0 ? solved_.segments[s].variable(column).lower
                                          : solved_.segments[s].variable(column).upper)) <
                           on_bound_share * scale;
      if (on_bound || mass(k) > active_share * peak) {
        active.push_back(times[k]);
      }
    }
    if (column < solved_.segments[s].width() && sign < 0 &&
        solved_.segments[s].variable(column).lower > stated_.segments[s].variable(column).lower) {
      add(total * scale,
          key); // At the edge of the domain the multipliers say nothing of the times.
    } else if (!active.empty()) {
      add(total * scale, active.size() == 1 ? fmt::format("{} at t = {:.4g}", key, active[0])
                                            : fmt::format("{} from t = {:.4g} to {:.4g}", key,
                                                          active[0], active.back()));
    }
  }

  void read_bounds(std::size_t s) {
    const Segment& segment = solved_.segments[s];
    for (int column = 0; column < segment.columns(); ++column) {
      const Variable& own = stated_.segments[s].variable(column);
      const double scale = found_.scales.segments[s].variables[column];
      const int control = column - segment.states();
      const auto& algebraics = solved_.shared().algebraics;
      const char* list = control < 0                 ? "states"
                         : column >= segment.width() ? "parameters"
                         : std::ranges::count(algebraics, control, &Problem::Algebraic::control) > 0
                             ? "algebraics"
                             : "controls";
      for (const double sign : {-1.0, 1.0}) {
        std::string key = fmt::format("{}.{}.{}", list, own.name, sign < 0 ? "lower" : "upper");
        if (sign < 0 && segment.variable(column).lower > own.lower) {
          key = fmt::format("the model's need for {} >= 0", own.name);
        }
        if (column < segment.width()) {
          add_over_time(s, column, sign, scale, key);
        } else {
          add(std::max(0.0, sign * found_.extremal.arcs[s].densities[0][column]) * scale,
              segment.quantities[column] == segment.duration ? "the order of the phases" : key);
        }
      }
    }
  }

  void read_relations(std::size_t s) {
    const Segment& segment = solved_.segments[s];
    const Scales::OfSegment& scales = found_.scales.segments[s];
    for (int i = 0; i < static_cast<int>(scales.path.size()); ++i) {
      add_over_time(s, segment.columns() + i, 0, scales.path[i], path_key(solved_, segment, i));
    }
    for (std::size_t i = 0; i < segment.terminal_keys.size(); ++i) {
      add(found_.extremal.arcs[s].terminal_multipliers[i] * scales.terminal[i],
          fmt::format("{} at t = {:.4g}", segment.terminal_keys[i],
                      time_at(segment.end, parameters_)));
    }
  }

  const SegmentedProblem& stated_;
  const SegmentedProblem& solved_;
  const MeshSolution& found_;
  Vector parameters_;
};

// Where unstable dynamics lead to a bound, its multiplier is too small to show. A simulation, which
// stops each state on its bounds, finds it.
std::string first_bound_met(const SegmentedProblem& problem, Scaler& scaler,
                            const MeshSolution& found) {
  Extremal path = found.extremal;
  simulate(problem, scaler, found.scales, path);
  for (std::size_t s = 0; s < path.arcs.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Arc& arc = path.arcs[s];
    for (int k = 1; k <= arc.steps(); ++k) {
      for (int i = 0; i < problem.form->own_states; ++i) {
        const Variable& state = segment.variable(i);
        const double value = arc.values[k][i];
        if ((value == state.lower || value == state.upper) && value != arc.values[k - 1][i]) {
          return fmt::format(". The controls that come nearest break states.{}.{} by t = {:.4g}",
                             state.name, value == state.lower ? "lower" : "upper",
                             real_times(segment, arc.mesh, parameters_of(problem, path))[k]);
        }
      }
    }
  }
  return "";
}

} // namespace

// Where the residuals have a minimum that is not zero, the multipliers are those of Farkas' lemma:
// they combine the constraints into one that cannot hold.
std::string describe_conflict(const SegmentedProblem& stated, const SegmentedProblem& solved,
                              Scaler& scaler, const MeshSolution& found) {
  const std::string lead = "a search for a feasible point failed from every start";
  std::vector<Culprit> culprits;
  if (found.extremal.has_multipliers()) {
    culprits = ConflictReader(stated, solved, found).culprits;
  }
  std::ranges::stable_sort(culprits, std::greater(), &Culprit::weight);
  std::vector<std::string> named;
  for (const Culprit& culprit : culprits) {
    if (culprit.weight >
            named_share * culprits[std::min<std::size_t>(1, culprits.size() - 1)].weight &&
        named.size() < most_named) {
      named.push_back(culprit.words);
    }
  }
  return named.empty()
             ? lead + ": " + found.ending.message
             : fmt::format("{}; given the rates, these conflict: {}{}", lead,
                           fmt::join(named, "; "), first_bound_met(solved, scaler, found));
}

} // namespace ocbench::transcription
