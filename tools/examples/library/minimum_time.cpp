// Builds a problem in C++, solves it, and has the referee judge both the answer and a spoilt one.
#include <iomanip>
#include <iostream>

#include <ocbench/solve.hpp>

namespace {

/// Moves a unit mass by a unit distance, from rest to rest, with a force of at most 1.
ocbench::Problem minimum_time() {
  ocbench::Problem problem;
  problem.name = "minimum-time";
  problem.add_state("position", 0, 1);
  const auto speed = problem.add_state("speed", 0, 0);
  const auto force = problem.add_control("force", -1, 1);
  problem.states[0].rate = speed;
  problem.states[1].rate = force;
  problem.final_time = problem.add_parameter("T", 3, 0.1);
  problem.terminal_cost = problem.final_time;
  return problem;
}

} // namespace

int main() try {
  const ocbench::Problem problem = minimum_time();
  const ocbench::SolveSettings settings{.tolerance = 1e-6, .optimum = ocbench::Optimum{.cost = 2}};
  const auto [solution, record] = ocbench::solve(problem, "riccati", settings);
  std::cout << std::setprecision(7) << "The solver says: " << to_text(solution.status)
            << "\nThe referee says: " << to_text(record.judgement.verdict) << '\n';
  if (record.judgement.cost) {
    std::cout << "The least time is " << *record.judgement.cost << '\n';
  }

  ocbench::Trajectory weaker = solution.trajectory;
  for (double& force : weaker.controls) {
    force *= 0.99;
  }
  const ocbench::Judgement spoilt = ocbench::judge(problem, weaker, settings.tolerance);
  std::cout << "With 1% less force: " << to_text(spoilt.verdict) << " (" << spoilt.worst_constraint
            << ")\n";
  return record.judgement.verdict == ocbench::Verdict::optimal ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
