#include "papers/bullock/extensions/rounded_start.hpp"

#include <cmath>

#include "model/standard_form.hpp"
#include "papers/bullock/extensions/nodal_controls.hpp"

namespace ocbench::bullock {
namespace {

/// The rounded problems have only to show where the switches are, so they are solved loosely.
constexpr int iterations_per_weight = 100;
constexpr double rounded_tolerance = 1e-4;

/// Maps all numbers into a control's range.
template <typename Number>
Number into_bounds(const Variable& control, const Number& free) {
  using std::sqrt;
  return (control.lower + control.upper) / 2 +
         (control.upper - control.lower) / 2 * free / sqrt(1 + free * free);
}

/// The cost of a free control's square keeps it finite, and so off the bounds.
Problem rounded(const Problem& problem, double weight) {
  Problem result = substituted(problem, [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind == SymbolKind::control) {
      return into_bounds(problem.controls[symbol.index], to_expression(symbol));
    }
    return {};
  });
  for (int j = 0; j < result.control_count(); ++j) {
    result.controls[j] = {problem.controls[j].name};
    const Expression free = Expression::control(j);
    result.running_cost = result.running_cost + weight * (free * free);
  }
  return result;
}

} // namespace

bool rounded_start(Plant& plant, Path& path, double penalty_factor, Progress& progress) {
  progress.note_extension("rounded-start");
  path.controls.fill(0);
  bool solved = false;
  for (const double weight : {1e-1, 1e-2, 1e-3, 1e-4}) {
    const Problem problem =
        rounded(plant.problem(), weight * plant.cost_size(path.cost) / path.horizon());
    Plant smooth(problem);
    NodalControls controls(smooth, path);
    const Progress::Allowance allowance(progress, iterations_per_weight);
    Solution ending;
    descend(controls, rounded_tolerance, penalty_factor, progress, ending);
    path = controls.nominal;
    if (!ending.converged()) {
      solved = solved && ending.status != Status::infeasible;
      break;
    }
    solved = true;
    penalty_factor = std::max(penalty_factor, warm_penalty_factor);
  }
  for (int row = 0; row <= path.steps; ++row) {
    for (int j = 0; j < plant.controls(); ++j) {
      path.controls[row][j] = into_bounds(plant.control(j), path.controls[row][j]);
    }
  }
  return solved;
}

} // namespace ocbench::bullock
