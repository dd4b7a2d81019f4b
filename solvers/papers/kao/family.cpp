#include "papers/kao/family.hpp"

#include "papers/kao/minimization.hpp"
#include "papers/restoration/run.hpp"

namespace ocbench::kao {
namespace {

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
