#include "direct/riccati/family.hpp"

#include "direct/riccati/interior_point.hpp"
#include "model/features.hpp"

namespace ocbench::riccati {
namespace {

SolverInfo describe() {
  SolverInfo info;
  info.name = "riccati";
  info.family = "riccati";
  info.summary =
      "The default: direct collocation with mesh refinement, solved by an interior-point "
      "method whose Newton steps are Riccati recursions";
  info.paper = "Wächter and Biegler, On the implementation of an interior-point filter line-search "
               "algorithm for large-scale nonlinear programming; Vanroye and others, FATROP";
  info.options = transcription::direct_options();
  info.takes = every_feature();
  info.max_iterations = 5000;
  info.max_evaluations = 200'000'000;
  return info;
}

class RiccatiSolver final : public Solver {
public:
  RiccatiSolver() : Solver(describe()) {}

  Solution solve(const Problem& problem, const Request& request) const override {
    return transcription::solve_directly(
        problem, request, [](auto& program, const auto& goal, Progress& progress, auto& point) {
          return InteriorPoint(program, goal, progress).solve(point);
        });
  }
};

} // namespace

Solvers solvers() { return {std::make_shared<RiccatiSolver>()}; }

} // namespace ocbench::riccati
