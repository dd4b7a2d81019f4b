#include "papers/kao/family.hpp"

#include "papers/kao/extensions/extended_minimization.hpp"
#include "papers/kao/published/hamming_shooting.hpp"
#include "papers/restoration/solver.hpp"

namespace ocbench::kao {
namespace {

using restoration::States;

/// The solution, and whether it ended feasible.
std::pair<Solution, bool> minimize_on(restoration::Shooting& shooting, const Problem& problem,
                                      const Request& request, const Settings& settings) {
  if (restoration::Extensions(request.options).any()) {
    restoration::ExtendedRun run(problem, request, shooting, States::integrated);
    return {ExtendedMinimization(run, settings).solve(), run.feasible(run.nominal)};
  }
  restoration::Run run(problem, request, shooting, States::integrated);
  return {Minimization(run, settings).solve(), run.feasible(run.nominal)};
}

/// Hamming's method knows the controls at the nodes only, but those of a trajectory are linear
/// between them, and so miss the terminal constraints by the square of the step. This restores them
/// in that form. It is no part of the minimization, and counts no iterations.
void restore_linear_controls(const Problem& problem, const Request& request,
                             const Settings& settings, Solution& solution) {
  Progress uncounted;
  const Request again{request.options, uncounted, request.tolerance, request.steps, &solution};
  restoration::Shooting shooting(problem, solution.steps);
  restoration::Run run(problem, again, shooting, States::integrated);
  Cycle cycle(run, settings);
  cycle.begin({0, infinity});
  if (run.linearise() && cycle.restore() == Cycle::Ending::restored) {
    Trajectory restored = shooting.trajectory(cycle.end());
    restored.costates = std::move(solution.trajectory.costates);
    solution.trajectory = std::move(restored);
  }
}

Solution minimize(const Problem& problem, const Request& request, const Version& version) {
  const Settings settings(version, request.options);
  if (!settings.uses_hamming) {
    restoration::Shooting shooting(problem, request.steps.value(),
                                   restoration::gradient_option(request.options));
    return minimize_on(shooting, problem, request, settings).first;
  }
  HammingShooting shooting(problem, request.steps.value());
  auto [solution, feasible] = minimize_on(shooting, problem, request, settings);
  solution.tables["solution"] = shooting.table(problem, shooting.nominal(solution.trajectory));
  if (feasible) {
    restore_linear_controls(problem, request, settings, solution);
  }
  return std::move(solution);
}

std::shared_ptr<const Solver> solver(const std::string& name, const std::string& summary,
                                     const Version& version) {
  SolverInfo info;
  info.name = name;
  info.family = "kao";
  info.summary = "restoration cycles; " + summary;
  info.paper = "C.-J. Kao, Restoration Algorithm for Solving Optimal Control Problems";
  info.options = options(version);
  return restoration::make_solver(std::move(info),
                                  [version](const Problem& problem, const Request& request) {
                                    return minimize(problem, request, version);
                                  });
}

} // namespace

Solvers solvers() {
  return {
      solver("kao-a1", "constant driving parameter", {false, Driving::constant}),
      solver("kao-a2", "driving parameter bisected afresh", {false, Driving::bisected}),
      solver("kao-a3", "driving parameter bisected and kept", {false, Driving::remembered}),
      solver("kao-b1", "as kao-a1, with a whole first step", {true, Driving::constant}),
      solver("kao-b2", "as kao-a2, with a whole first step", {true, Driving::bisected}),
      solver("kao-b3", "as kao-a3, with a whole first step", {true, Driving::remembered}),
  };
}

} // namespace ocbench::kao
