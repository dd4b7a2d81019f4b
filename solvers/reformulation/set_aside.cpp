#include "reformulation/set_aside.hpp"

#include <fmt/format.h>

#include "numerics/replay_check.hpp"

namespace ocbench {
namespace {

/// A rough solve shows cheaply whether the inequalities matter.
constexpr int probe_steps = 32;
constexpr int probe_iterations = 60;
constexpr double probe_tolerance = 1e-3;
constexpr double clear_violation = 1e-2;

Features with_equalities(Features takes) {
  takes.terminal_equalities = true;
  takes.path_equalities = true;
  return takes;
}

bool clearly_matter(const Problem& loose, const Request& request, const Solve& inner,
                    ReplayCheck& check) {
  const Progress::Allowance allowance(request.progress, probe_iterations);
  Request rough = request;
  rough.steps = probe_steps;
  rough.tolerance = probe_tolerance;
  const Solution probe = inner(loose, rough);
  return !probe.trajectory.empty() && check(probe.trajectory).inequality_error > clear_violation;
}

} // namespace

Problem without_inequalities(const Problem& problem, const Features& takes) {
  return relaxed(problem, with_equalities(takes));
}

Solution solve_setting_aside(const Problem& problem, const Request& request, const Features& takes,
                             const Solve& inner, const Solve& fallback) {
  const Problem loose = without_inequalities(problem, takes);
  ReplayCheck check(problem);
  if (fallback && clearly_matter(loose, request, inner, check)) {
    return fallback(problem, request);
  }

  Solution solution = inner(loose, request);
  const auto estimate = solution.trajectory.empty() ? ReplayCheck::Estimate{}
                                                    : check(solution.trajectory, request.tolerance);
  const bool broken = estimate.inequality_error > 0.9 * request.tolerance;
  if (fallback && (broken || solution.status == Status::non_finite) &&
      !request.progress.exhausted()) {
    return fallback(problem, request);
  }
  if (broken && solution.converged()) {
    solution.end(Status::stalled,
                 fmt::format("the inequalities were set aside, and the answer breaks {} by {:.1e}",
                             estimate.worst_inequality, estimate.inequality_error));
  }
  solution.terminal_multipliers =
      all_terminal_multipliers(problem, with_equalities(takes), solution.terminal_multipliers);
  note_reformulation(solution, "inequalities-set-aside");
  return solution;
}

} // namespace ocbench
