#include "reformulation/subproblems.hpp"

#include <gtest/gtest.h>

#include "model/guess.hpp"
#include "numerics/mesh.hpp"

namespace ocbench {
namespace {

TEST(Subproblems, CallAProblemInfeasibleOnlyIfTheInnerSolverConverged) {
  const Problem problem = parse_problem(R"(time.final = 1
      states.x = { rate = "u", initial = 0, final = 1, guess = 0 }
      controls.u = {})");
  // The inner solver never leaves the guess, so the final value is missed under every penalty.
  const auto status_after = [&](Status claimed) {
    const Options options;
    Progress progress;
    const Solve inner = [&](const Problem& subproblem, const Request& /*request*/) {
      Solution solution{claimed};
      solution.trajectory = guessed_trajectory(subproblem, uniform_mesh(0, 1, 4));
      return solution;
    };
    return solve_by_subproblems(problem, {options, progress, 1e-4, 4}, {}, {}, inner).status;
  };
  EXPECT_EQ(status_after(Status::converged), Status::infeasible);
  EXPECT_EQ(status_after(Status::stalled), Status::stalled);
}

} // namespace
} // namespace ocbench
