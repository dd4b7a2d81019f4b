#include "papers/bullock/switching.hpp"

#include <cmath>

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "numerics/replay_check.hpp"
#include "papers/bullock/extensions/rounded_start.hpp"
#include "papers/bullock/extensions/switching_times.hpp"
#include "papers/bullock/published/switching_iteration.hpp"
#include "papers/bullock/second_variations.hpp"

namespace ocbench::bullock {
namespace {

/// The switching function is read at the nodes, so even a plant that needs no more gets so many.
constexpr int least_intervals = 256;
constexpr int most_intervals = 1 << 17;
/// Under a looser tolerance, a few switches could pass for a singular arc.
constexpr double loosest_tolerance = 1e-6;
/// Under a tighter one, the iteration could not tell a gain from round-off.
constexpr double tightest_tolerance = 1e-14;
/// More would mostly delay the rounded start where the guess leads nowhere.
constexpr int iterations_from_the_guess = 300;
constexpr int rounded_steps = 100;

SolverInfo describe_switching() {
  SolverInfo info;
  info.name = "bullock-switching";
  info.family = "bullock";
  info.summary = "Newton's method on the switching times of a bang-bang control";
  info.paper = citation;
  info.options = {when_published(
      std::string("guess"),
      choice_option("start", {"auto", "guess", "rounded"},
                    "whose switching function gives the first switches: the guess's, "
                    "that of a problem with rounded corners, or each in turn"))};
  info.takes.control_bounds = true;
  info.takes.terminal_equalities = true;
  info.takes.parameters = true;
  info.takes.parameter_bounds = true;
  info.takes.free_initial_states = true;
  info.takes.tables = true;
  info.max_iterations = 2000;
  info.max_evaluations = 30'000'000;
  return info;
}

bool depends_on_time(const Problem& problem) {
  return depends_on(problem.running_cost, SymbolKind::time) ||
         std::any_of(problem.states.begin(), problem.states.end(),
                     [](const State& state) { return depends_on(state.rate, SymbolKind::time); });
}

class SwitchingRun {
public:
  SwitchingRun(const Problem& problem, const Request& request)
      : plant_(problem, depends_on_time(problem)), request_(request), check_(problem),
        tolerance_(request.steps ? request.tolerance
                                 : std::min(request.tolerance, loosest_tolerance)),
        integration_tolerance_(0.25 * tolerance_) {}

  Solution solve() {
    const std::string& start = request_.options.text("start");
    if (start == "guess") {
      return from_guess();
    }
    if (start == "auto") {
      Solution first = briefly_from_guess();
      if (first.converged() || first.details.contains("singular_from_time") ||
          request_.progress.exhausted()) {
        return first;
      }
    }
    Path guess = plant_.starting_path(request_, rounded_steps);
    double penalty_factor = cold_penalty_factor;
    for (int attempt = 1;; ++attempt, penalty_factor *= 30) {
      Path rounded = guess;
      if (rounded_start(plant_, rounded, penalty_factor, request_.progress) ||
          attempt == most_attempts || !back_off_bounds(plant_, rounded, guess, request_.progress)) {
        return from(rounded, std::max(penalty_factor, warm_penalty_factor));
      }
    }
  }

private:
  Solution briefly_from_guess() {
    const Progress::Allowance allowance(request_.progress, iterations_from_the_guess);
    return from_guess();
  }

  /// The first switching function takes its multipliers from the penalty on the guess's miss.
  Solution from_guess() {
    Path path = plant_.starting_path(request_, request_.steps.value_or(4 * least_intervals));
    plant_.simulate(path);
    Expansion expansion(plant_, path.steps, false);
    const bool finite = path.finite() && expansion.expand(path);
    if (!finite) {
      Solution solution;
      solution.end(Status::non_finite, "the guess's states or derivatives are not finite");
      plant_.report(path, solution);
      return solution;
    }
    const EndPenalty penalty(plant_, path, expansion.end());
    for (int i = 0; i < plant_.constraints(); ++i) {
      path.multipliers[i] = penalty.multiplier(i, path.residuals[i]);
    }
    expansion.expand(path);
    return from(std::move(path), cold_penalty_factor);
  }

  Solution from(Path path, double penalty_factor) {
    Schedule schedule = minimising_schedule(plant_, path);
    int intervals = request_.steps.value_or(least_intervals);
    Solution solution;
    for (;; penalty_factor = std::max(penalty_factor, warm_penalty_factor)) {
      const int needed = request_.steps ? intervals : enough_intervals(schedule, path, intervals);
      if (solution.converged() && needed == intervals && is_final(solution)) {
        return solution;
      }
      intervals = std::min(needed, most_intervals);
      solution = {};
      if (request_.options.published) {
        iterate_switching_times(plant_, intervals, tolerance_, request_.progress, schedule, path,
                                solution);
      } else {
        SwitchingTimes times(plant_, schedule, path, intervals);
        descend(times, tolerance_, penalty_factor, request_.progress, solution);
        schedule = times.schedule();
        path = times.nominal;
      }
      plant_.report(path, solution);
      solution.steps = intervals;
      solution.details["switches"] = std::int64_t{schedule.count()};
      if (solution.converged() && needed > most_intervals) {
        solution.end(Status::iteration_limit,
                     fmt::format("{} steps do not integrate the arcs to the tolerance", intervals));
      }
      if (!solution.converged()) {
        return solution;
      }
    }
  }

  /// The iteration divides its errors by sizes, which can be far larger than the referee's
  /// divisors. Where that matters, this tightens the tolerance and asks for another pass.
  bool is_final(Solution& solution) {
    if (request_.steps) {
      return true;
    }
    const double wanted = request_.tolerance;
    const ReplayCheck::Estimate estimate = check_(solution.trajectory, wanted);
    const double miss = estimate.constraint_error() / wanted;
    if (miss <= 0.5 && tolerance_ <= 2 * wanted * estimate.cost_tightening) {
      return true;
    }
    tolerance_ = std::min(wanted * estimate.cost_tightening, tolerance_ / std::max(1.0, 20 * miss));
    if (tolerance_ >= tightest_tolerance) {
      return false;
    }
    solution.end(Status::stalled, "round-off hides whether the cost and the constraints are within "
                                  "the tolerance; a `scale` for them would show it");
    return true;
  }

  /// Doubles the intervals until shorter steps change the states and the cost no more.
  int enough_intervals(Schedule schedule, const Path& start, int intervals) {
    for (double last_error = 0; intervals <= most_intervals; intervals *= 2) {
      Path path = plant_.empty_path(most_steps(intervals));
      std::copy_n(start.states[0], plant_.states(), path.states[0]);
      schedule.lay_out(intervals, path);
      plant_.simulate(path);
      Solution solution;
      plant_.report(path, solution);
      const ReplayCheck::Estimate finer = check_(solution.trajectory, request_.tolerance);
      const double error =
          std::max(finer.state_error, std::abs(finer.cost - path.cost) / finer.cost_divisor);
      // States that escape on two meshes are not the mesh's fault.
      if (error <= integration_tolerance_ || (!path.finite() && !std::isfinite(last_error))) {
        break;
      }
      last_error = error;
    }
    return intervals;
  }

  Plant plant_;
  const Request& request_;
  ReplayCheck check_;
  double tolerance_;
  double integration_tolerance_;
};

class Switching final : public Solver {
public:
  Switching() : Solver(describe_switching()) {}

  std::optional<std::string> refusal(const Problem& problem) const override {
    if (problem.controls.empty()) {
      return "there is no control to switch";
    }
    if (!structure_of(problem).linear_in_control) {
      return "the rates or the running cost are not linear in the controls, so the optimal control "
             "need not be bang-bang";
    }
    for (const Variable& control : problem.controls) {
      if (!std::isfinite(control.upper - control.lower)) {
        return fmt::format("the control '{}' needs a lower and an upper bound to switch between",
                           control.name);
      }
    }
    return {};
  }

  Solution solve(const Problem& problem, const Request& request) const override {
    return SwitchingRun(problem, request).solve();
  }
};

} // namespace

std::shared_ptr<const Solver> switching() { return std::make_shared<Switching>(); }

} // namespace ocbench::bullock
