#include "referee/phase_replay.hpp"

#include <algorithm>

#include <fmt/format.h>

namespace ocbench::referee {
namespace {

// A step sees a function of time at seven points, so a pulse of a few ten-thousandths of the
// horizon is noticed even between two distant rows.
constexpr int fewest_steps = 1000;

// Beyond so many steps between rows, the path keeps only as many more, evenly spaced.
constexpr int steps_kept = 20'000;

double step_accuracy(double tolerance) { return std::clamp(1e-6 * tolerance, 1e-14, 1e-11); }

/// The states, the cost, and then the integral of each path constraint's gap and of each algebraic
/// variable. Nothing reads those integrals: they make the steps follow what changes faster than the
/// states do.
Equations replay_equations(const Problem& problem, const Vector& parameters,
                           const ErrorScales& scales) {
  Equations equations{problem, parameters, {}};
  for (const State& state : problem.states) {
    equations.rates.push_back(state.rate);
  }
  equations.rates.push_back(problem.running_cost);
  for (std::size_t i = 0; i < problem.path.size(); ++i) {
    equations.rates.push_back(scaled_gap(sides_of(problem.path[i]), scales.path[i]));
  }
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    equations.rates.push_back(scaled_gap(Sides{Expression::control(algebraic.control), 0}, {}));
  }
  return equations;
}

int unknown_count(const Problem& problem) {
  return problem.state_count() + 1 +
         static_cast<int>(problem.path.size() + problem.algebraics.size());
}

StepControl step_control(const Problem& problem, const Resolution& resolution) {
  StepControl control{step_accuracy(resolution.tolerance), {}, resolution.horizon / fewest_steps};
  for (const double unit : resolution.units) {
    control.floors.push_back(1e-2 * unit);
  }
  control.floors.push_back(1e-2 * resolution.cost_unit);
  control.floors.resize(unknown_count(problem), 1e-10 * resolution.horizon / control.accuracy);
  return control;
}

} // namespace

PhaseReplay::PhaseReplay(const Problem& problem, const Vector& parameters,
                         const Resolution& resolution, const ErrorScales& scales, double work)
    : problem_(problem), horizon_(resolution.horizon),
      integrator_(replay_equations(problem, parameters, scales), step_control(problem, resolution),
                  work),
      monitor_(problem, parameters, scales, step_accuracy(resolution.tolerance)),
      unknowns_(unknown_count(problem)),
      controls_(problem.control_count()), path_{.states = Matrix(0, problem.state_count()),
                                                .controls = Matrix(0, problem.control_count()),
                                                .parameters = parameters} {
  if (!problem.algebraics.empty()) {
    std::vector<Expression> controls(problem.control_count());
    for (int i = 0; i < problem.control_count(); ++i) {
      controls[i] = Expression::control(i);
    }
    solved_controls_.emplace(problem, parameters, problem.state_count(), controls);
  }
}

void PhaseReplay::keep(const Interval& interval, double offset, const Vector& states) {
  for (int i = 0; i < problem_.control_count(); ++i) {
    controls_[i] = interval.control(i, offset);
  }
  if (solved_controls_) {
    (*solved_controls_)(interval, offset, states.data(), controls_.data());
  }
  path_.times.push_back(interval.time(offset));
  path_.states.append_row(states.data());
  path_.controls.append_row(controls_.data());
}

Interval PhaseReplay::arrive(const Interval& row, const Vector& states) {
  keep(row, 0, states);
  return {row.start, row.end, controls_.data(), controls_.data()};
}

Ending PhaseReplay::cross(const Interval& interval, Vector& states) {
  std::copy(states.begin(), states.end(), unknowns_.begin());
  const Ending ending = integrator_.cross(interval, unknowns_, [&] {
    monitor_.scan(interval, integrator_);
    const double offset = integrator_.offset();
    if (offset > 0 && (++steps_between_rows_ <= steps_kept ||
                       interval.start + offset > path_.times.back() + horizon_ / steps_kept)) {
      keep(interval, offset, integrator_.unknowns_at(0));
    }
  });
  std::copy_n(unknowns_.begin(), states.size(), states.begin());
  return ending;
}

Violation PhaseReplay::failure(const Interval& interval) const {
  const int unknown = integrator_.hardest_unknown();
  const int path = unknown - problem_.state_count() - 1;
  std::string what = "running cost";
  if (unknown < problem_.state_count()) {
    what = "rate of " + problem_.states[unknown].name;
  } else if (path >= std::ssize(problem_.path)) {
    what = "algebraic variable";
  } else if (path >= 0) {
    what = relation_name(problem_, "path", path);
  }
  return {infinity, what, interval.start + integrator_.offset()};
}

std::string PhaseReplay::explanation(Ending ending, const Violation& failure) const {
  std::string cause = "the " + failure.constraint;
  if (ending == Ending::sliding) {
    cause = "the states slide along a switch, which they cross back and forth without end; give "
            "that motion a phase of its own, or smooth the switch";
  } else if (ending == Ending::too_fast) {
    cause += " escapes to infinity";
  } else if (ending == Ending::too_much_work) {
    cause += " changes too fast to follow within the referee's limit on work";
  } else {
    cause += " is not finite";
  }
  if (!problem_.algebraics.empty() &&
      (ending == Ending::not_finite || ending == Ending::too_fast)) {
    cause += ", or the algebraic equations have no solution";
  }
  return fmt::format("the replay broke off at t = {:.6g}, where {}", failure.time.value_or(0),
                     cause);
}

} // namespace ocbench::referee
