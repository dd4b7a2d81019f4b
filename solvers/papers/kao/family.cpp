#include "papers/kao/family.hpp"

#include "papers/kao/extensions/extended_minimization.hpp"
#include "papers/restoration/solver.hpp"

namespace ocbench::kao {
namespace {

Solution minimize(const Problem& problem, const Request& request, const Version& version) {
  const Settings settings(version, request.options);
  restoration::Shooting shooting(problem, request.steps.value(),
                                 restoration::gradient_option(request.options));
  if (restoration::Extensions(request.options).any()) {
    restoration::ExtendedRun run(problem, request, shooting, restoration::States::integrated);
    return ExtendedMinimization(run, settings).solve();
  }
  restoration::Run run(problem, request, shooting, restoration::States::integrated);
  return Minimization(run, settings).solve();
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
