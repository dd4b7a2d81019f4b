#include "runner/trial.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/supervision.hpp"
#include "expression/meter.hpp"
#include "pipeline.hpp"
#include "runner/cpu_time.hpp"
#include "runner/optimality_check.hpp"
#include "runner/readings.hpp"
#include "runner/thinning.hpp"
#include "runner/traits.hpp"

namespace ocbench {
namespace {

// A first solve in a new process pays for page faults and cold caches, which outweigh a solve of a
// millisecond. Noise only ever adds time, so the fastest of a few is the steadiest figure.
constexpr double short_solve_budget = 0.1;
constexpr int most_short_solves = 12;

std::vector<Column> columns_of(const auto& variables) {
  std::vector<Column> columns;
  columns.reserve(variables.size());
  for (const Variable& variable : variables) {
    columns.push_back({variable.name, variable.lower, variable.upper});
  }
  return columns;
}

double median(Vector values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

/// Processor time, so that a busy machine gets as many repeats as a quiet one.
double spent_on(const Attempt& attempt) {
  return attempt.cpu_seconds + attempt.prepare_cpu_seconds;
}

/// Replaces the first attempt's times with steadier ones.
void time_again(Attempt& first, const SolveSettings& settings, const TrialPolicy& policy,
                const std::function<Attempt()>& attempt) {
  const Status status = first.solution.status;
  if (status == Status::unsupported || status == Status::crashed || status == Status::time_limit) {
    return;
  }
  Vector times;
  Vector cpu_times;
  Vector claimed_times;
  double spent = spent_on(first);
  const auto wanted = [&](int done) {
    return settings.repeat > 0 ? done < settings.repeat
                               : policy.repeat_short_solves && done + 1 < most_short_solves &&
                                     spent + spent / (done + 1) < short_solve_budget;
  };
  for (int done = 0; wanted(done); ++done) {
    policy.begin_solve();
    const Attempt again = attempt();
    spent += spent_on(again);
    // An attempt that ended otherwise did other work, and its time is not this answer's.
    if (again.solution.status == status) {
      times.push_back(again.seconds);
      cpu_times.push_back(again.cpu_seconds);
      if (again.claimed_seconds) {
        claimed_times.push_back(*again.claimed_seconds);
      }
    }
  }
  const auto figure = [&](const Vector& values, double warm_up) {
    return settings.repeat > 0 ? median(values) : std::min(warm_up, std::ranges::min(values));
  };
  if (!times.empty()) {
    first.seconds = figure(times, first.seconds);
    first.cpu_seconds = figure(cpu_times, first.cpu_seconds);
  }
  if (cpu_times.size() > 1) {
    first.cpu_spread = std::ranges::max(cpu_times) - std::ranges::min(cpu_times);
  }
  if (!claimed_times.empty()) {
    first.claimed_seconds = figure(claimed_times, first.claimed_seconds.value_or(infinity));
  }
}

void enter_claims(Record& record, const Attempt& attempt, const TrialPolicy& policy) {
  const Solution& solution = attempt.solution;
  record.status = solution.status;
  record.message = solution.message;
  if (record.message.empty() && !solution.converged()) {
    record.message = "the solver gave no reason";
  }
  if (solution.converged() && solution.trajectory.empty()) {
    record.status = Status::crashed;
    record.message = "it claimed to have converged, but returned no trajectory";
  }
  if (solution.status == Status::unsupported) {
    return;
  }
  record.reformulations = solution.reformulations;
  record.extensions = solution.extensions;
  record.claimed_cost = solution.claimed_cost;
  record.claimed_seconds = attempt.claimed_seconds;
  record.details = solution.details;
  if (solution.steps > 0) {
    record.steps = solution.steps;
  }
  record.iterations = attempt.iterations;
  record.evaluations = attempt.evaluations;
  record.seconds = attempt.seconds;
  record.cpu_seconds = attempt.cpu_seconds;
  record.cpu_spread = attempt.cpu_spread;
  record.prepare_seconds = attempt.prepare_seconds;
  record.optima_found = attempt.optima_found;
  record.history = thinned(solution.history, policy.most_plot_iterations);
}

/// A file may leave cells empty. From a solver in this process, a NaN beside numbers is a failure.
void refuse_failed_states(const Trajectory& trajectory, Record& record) {
  if (trajectory.states.empty() || !record.judgement.constraint_error) {
    return;
  }
  for (int i = 0; i < trajectory.states.columns(); ++i) {
    int missing = 0;
    for (int row = 1; row < trajectory.rows(); ++row) {
      missing += std::isnan(trajectory.states[row][i]) ? 1 : 0;
    }
    if (missing > 0 && missing < trajectory.rows() - 1) {
      record.judgement = {.verdict = Verdict::infeasible,
                          .note = "the returned state " + record.states[i].name + " holds a NaN",
                          .reference_cost = record.judgement.reference_cost};
      record.optimality = {};
    }
  }
}

} // namespace

int interval_count(const Trajectory& trajectory) {
  int count = 0;
  for (int row = 1; row < trajectory.rows(); ++row) {
    count += trajectory.times[row] > trajectory.times[row - 1] ? 1 : 0;
  }
  return count;
}

Record blank_record(const Problem& problem, const SolverInfo& solver, const Options& options,
                    const SolveSettings& settings) {
  Record record;
  record.problem = problem.name;
  record.traits = traits_of(problem);
  record.solver = solver.name;
  record.family = solver.family;
  record.options = options.values;
  record.tolerance = settings.tolerance;
  record.fixed_mesh = settings.steps.has_value();
  record.states = columns_of(problem.states);
  record.controls = columns_of(problem.controls);
  if (settings.optimum) {
    record.judgement.reference_cost = settings.optimum->cost;
  }
  return record;
}

void enter_answer(Outcome& outcome, const Problem& problem, const SolveSettings& settings,
                  const TrialPolicy& policy) {
  Record& record = outcome.record;
  const Trajectory& trajectory = outcome.solution.trajectory;
  const auto examination =
      referee::examine(problem, trajectory, record.tolerance, settings.optimum);
  record.judgement = examination.judgement;
  if (const Supervisor& supervisor = current_supervisor();
      settings.optimality && !supervisor.interrupted()) {
    policy.begin_judging();
    // The check's own solves are not to be taken for the solver's.
    const Supervision checking({supervisor.interrupt, [&](const Activity& /*activity*/) {
                                  if (supervisor.observe) {
                                    supervisor.observe({.stage = Activity::Stage::checking});
                                  }
                                }});
    record.optimality = check_optimality(problem, outcome.solution, examination, record.tolerance);
  }
  if (trajectory.parameters.size() == problem.parameters.size()) {
    for (int i = 0; i < problem.parameter_count(); ++i) {
      record.parameters.emplace_back(problem.parameters[i].name, trajectory.parameters[i]);
    }
  }
  const auto fits = [](const Matrix& part, int columns) {
    return part.empty() || part.columns() == columns;
  };
  if (fits(trajectory.states, problem.state_count()) &&
      fits(trajectory.costates, problem.state_count()) &&
      fits(trajectory.controls, problem.control_count())) {
    record.trajectory = thinned(trajectory, policy.most_plot_rows);
    record.phase_boundaries = inner_phase_boundaries(problem, trajectory.parameters);
    record.readings = readings_along(problem, record.trajectory);
  }
}

Attempt attempt_in_process(const Problem& problem, const Solver& solver, const Options& options,
                           const SolveSettings& settings, const Solution* warm_start) {
  const Meter before = thread_meter();
  const double cpu_start = own_cpu_seconds() + children_cpu_seconds();
  const auto start = std::chrono::steady_clock::now();
  Attempt attempt{run_solver(
      solver, problem, options,
      {settings.tolerance, settings.steps, settings.time_limit, settings.reformulate, warm_start})};
  const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
  const double cpu_elapsed = own_cpu_seconds() + children_cpu_seconds() - cpu_start;
  attempt.prepare_cpu_seconds = thread_meter().prepare_cpu_seconds - before.prepare_cpu_seconds;
  attempt.cpu_seconds = std::max(0.0, cpu_elapsed - attempt.prepare_cpu_seconds);
  const double preparation = thread_meter().prepare_seconds - before.prepare_seconds;
  attempt.seconds = std::max(0.0, elapsed.count() - preparation);
  attempt.prepare_seconds = preparation;
  attempt.evaluations = thread_meter().evaluations - before.evaluations;
  attempt.iterations = attempt.solution.iterations;
  return attempt;
}

Outcome run_trial(const Problem& problem, Record record, const SolveSettings& settings,
                  const TrialPolicy& policy, const std::function<Attempt()>& attempt) {
  policy.begin_solve();
  Attempt first = attempt();
  time_again(first, settings, policy, attempt);
  policy.begin_judging();
  enter_claims(record, first, policy);
  Outcome outcome{std::move(first.solution), std::move(record)};
  SolveSettings judging = settings;
  if (settings.optimality && first.check) {
    judging.optimality = false;
    outcome.record.optimality = std::move(*first.check);
  }
  enter_answer(outcome, problem, judging, policy);
  if (!first.from_file) {
    refuse_failed_states(outcome.solution.trajectory, outcome.record);
  }
  return outcome;
}

} // namespace ocbench
