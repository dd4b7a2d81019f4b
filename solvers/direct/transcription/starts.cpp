#include "direct/transcription/starts.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "numerics/mesh.hpp"
#include "numerics/runge_kutta.hpp"

namespace ocbench::transcription {
namespace {

constexpr int simulation_substeps = 8;
/// A simulation has run away when a state is this many times its scale from the guess.
constexpr double runaway = 30;

/// The next of a sequence that fills [-1, 1] evenly.
double spread(int& count) { return 2 * std::fmod(++count * std::numbers::phi, 1.0) - 1; }

double guess_of(const Variable& variable) {
  return variable.guess.value_or(0).constant().value_or(0);
}

/// For each state that is measured and has no guess, its readings over time.
struct ReadingCurve {
  int state = 0;
  Vector times;
  Matrix values{0, 1};
};

std::vector<ReadingCurve> reading_curves(const NormalForm& form) {
  const NormalPhase& phase = form.phases[0];
  std::vector<ReadingCurve> curves;
  for (int quantity = 0; quantity < static_cast<int>(phase.measured.size()); ++quantity) {
    const auto symbol = as_symbol(phase.measured[quantity]);
    if (!symbol || symbol->kind != SymbolKind::state || phase.problem.states[symbol->index].guess) {
      continue;
    }
    ReadingCurve curve{symbol->index};
    if (const auto& initial = phase.problem.states[symbol->index].initial) {
      curve.times.push_back(std::min(phase.problem.initial_time, form.readings.front().time));
      curve.values.append_row(&*initial);
    }
    for (const Reading& reading : form.readings) {
      if (reading.quantity == quantity) {
        curve.times.push_back(reading.time);
        curve.values.append_row(&reading.value);
      }
    }
    if (!curve.times.empty()) {
      curves.push_back(std::move(curve));
    }
  }
  return curves;
}

/// Steps the chosen states through all segments, with the controls held over each interval.
class Simulation {
public:
  Simulation(const SegmentedProblem& problem, std::vector<SegmentModel>& models,
             std::vector<bool> chosen, Vector reach)
      : problem_(problem), models_(models), chosen_(std::move(chosen)), reach_(std::move(reach)),
        stepper_(static_cast<int>(chosen_.size())) {}

  void run(Extremal& start) {
    for (std::size_t s = 0; s < start.arcs.size(); ++s) {
      if (s > 0) {
        cross_link(s, start.arcs[s - 1], start.arcs[s]);
      }
      for (int k = 0; k < start.arcs[s].steps(); ++k) {
        cross_interval(s, start.arcs[s], k);
      }
    }
  }

private:
  void load(const Arc& arc, int node) {
    point_.assign(arc.values[node], arc.values[node] + arc.values.columns());
    point_.push_back(arc.mesh[node]);
  }

  void cross_link(std::size_t s, const Arc& before, Arc& arc) {
    const Segment& segment = problem_.segments[s];
    for (int i = 0; i < segment.states(); ++i) {
      arc.values[0][i] = chosen_[i] ? before.values[before.steps()][i] : arc.values[0][i];
    }
    SegmentModel& model = models_[s - 1];
    load(before, before.steps());
    model.end.evaluate(point_.data());
    int row = model.first_link;
    for (const Segment::Link& link : segment.links) {
      const double value = model.end.value(row++);
      if (link.target.kind == SymbolKind::state && chosen_[link.target.index] &&
          std::isfinite(value)) {
        arc.values[0][link.target.index] = value;
      }
    }
  }

  void cross_interval(std::size_t s, Arc& arc, int k) {
    const Segment& segment = problem_.segments[s];
    const int n = segment.states();
    const double step = arc.length(k) / simulation_substeps;
    load(arc, k);
    states_.assign(point_.begin(), point_.begin() + n);
    for (int j = 0; j < simulation_substeps && following_; ++j) {
      const auto rates = [&](int half_steps, const double* at, double* out) {
        const double along = (j + 0.5 * half_steps) / simulation_substeps;
        for (int i = 0; i < n; ++i) {
          point_[i] = chosen_[i] ? at[i] : arc.chord(k, along, i);
        }
        point_.back() = arc.mesh[k] + along * arc.length(k);
        models_[s].stage.evaluate(point_.data());
        for (int i = 0; i < n; ++i) {
          out[i] = models_[s].stage.value(SegmentModel::first_rate + i);
        }
      };
      stepper_.advance(rates, step, states_.data(), states_.data());
      for (int i = 0; i < n; ++i) {
        const bool lost =
            !std::isfinite(states_[i]) || std::abs(states_[i] - arc.values[k + 1][i]) >= reach_[i];
        following_ = following_ && !(chosen_[i] && lost);
        states_[i] = std::clamp(states_[i], segment.variable(i).lower, segment.variable(i).upper);
      }
    }
    for (int i = 0; i < n; ++i) {
      if (chosen_[i]) {
        arc.values[k + 1][i] = following_ ? states_[i] : arc.values[k][i];
      }
    }
  }

  const SegmentedProblem& problem_;
  std::vector<SegmentModel>& models_;
  std::vector<bool> chosen_;
  Vector reach_; ///< how far each state may get from the value that it replaces
  RungeKutta stepper_;
  bool following_ = true;
  Vector point_;
  Vector states_;
};

} // namespace

Extremal guessed_start(const SegmentedProblem& problem, const Meshes& meshes) {
  Vector parameters(problem.quantity_count - problem.first_parameter());
  for (const Segment& segment : problem.segments) {
    for (int column = segment.width(); column < segment.columns(); ++column) {
      parameters[segment.quantities[column] - problem.first_parameter()] =
          guess_of(segment.variable(column));
    }
  }
  const std::vector<ReadingCurve> curves = reading_curves(*problem.form);
  Extremal start;
  for (std::size_t s = 0; s < meshes.size(); ++s) {
    const Segment& segment = problem.segments[s];
    const Vector times = real_times(segment, meshes[s], parameters);
    const Trajectory guess = guessed_trajectory(*problem.form, segment.phase, times);
    Matrix values(guess.rows(), segment.columns());
    for (int k = 0; k < guess.rows(); ++k) {
      std::copy_n(guess.controls[k], guess.controls.columns(),
                  std::copy_n(guess.states[k], segment.states(), values[k]));
      for (int column = problem.first_parameter(); column < segment.columns(); ++column) {
        values[k][column] = guess_of(segment.variable(column));
      }
    }
    for (const ReadingCurve& curve : curves) {
      const Matrix read = interpolate(curve.times, curve.values, times);
      const Variable& state = segment.variable(curve.state);
      for (int k = 0; k < guess.rows(); ++k) {
        values[k][curve.state] = std::clamp(read[k][0], state.lower, state.upper);
      }
    }
    start.arcs.push_back({meshes[s], std::move(values)});
  }
  return start;
}

void disturb(const SegmentedProblem& problem, const Scales& scales, int variant, Extremal& start) {
  // Each quantity has two numbers, the same in all segments.
  int count = 7 * variant;
  Matrix draws(problem.quantity_count, 2);
  for (int quantity = problem.shared().state_count(); quantity < draws.rows(); ++quantity) {
    draws[quantity][0] = spread(count) * scales.quantities[quantity];
    draws[quantity][1] = spread(count) * scales.quantities[quantity];
  }
  // Too long a duration is the safer mistake, since it leaves the end point within reach.
  const double factor = std::pow(4, variant % 3 == 2 ? -1 : 1 + variant % 3);
  double elapsed = 0;
  for (std::size_t s = 0; s < start.arcs.size(); ++s) {
    const Segment& segment = problem.segments[s];
    Arc& arc = start.arcs[s];
    for (int column = segment.states(); column < segment.columns(); ++column) {
      const Variable& variable = segment.variable(column);
      const double* draw = draws[segment.quantities[column]];
      for (int k = 0; k <= arc.steps(); ++k) {
        double& value = arc.values[k][column];
        if (column < segment.width()) {
          value += (draw[0] + draw[1] * std::cos(std::numbers::pi * (elapsed + arc.mesh[k]))) / 2;
        } else {
          value = value == 0 ? draw[0] : value * factor;
        }
        value = std::clamp(value, variable.lower, variable.upper);
      }
    }
    elapsed += segment.span();
  }
}

void simulate(const SegmentedProblem& problem, std::vector<SegmentModel>& models,
              const Scales& scales, Extremal& start) {
  Vector reach;
  for (int i = 0; i < problem.shared().state_count(); ++i) {
    double& value = start.arcs[0].values[0][i];
    const State& state = problem.segments[0].problem.states[i];
    const bool unknown = value == 0 && !problem.shared().states[i].guess;
    value = state.initial.value_or(
        unknown ? std::clamp(0.5 * scales.quantities[i], state.lower, state.upper) : value);
    reach.push_back(runaway * scales.quantities[i]);
  }
  Simulation(problem, models, std::vector<bool>(reach.size(), true), reach).run(start);
}

void complete(const SegmentedProblem& problem, std::vector<SegmentModel>& models, Extremal& start) {
  std::vector<bool> missing(problem.shared().states.size());
  for (int i = 0; i < static_cast<int>(missing.size()); ++i) {
    for (const Arc& arc : start.arcs) {
      for (int k = 0; k <= arc.steps(); ++k) {
        missing[i] = missing[i] || std::isnan(arc.values[k][i]);
      }
    }
    if (double& first = start.arcs[0].values[0][i]; std::isnan(first)) {
      first = problem.segments[0].problem.states[i].initial.value_or(0);
    }
  }
  if (std::ranges::count(missing, true) > 0) {
    Simulation(problem, models, missing, Vector(missing.size(), infinity)).run(start);
  }
}

} // namespace ocbench::transcription
