// A whole plug-in. The method takes only bounds on controls and parameters; ocbench's shared
// reformulations bring it terminal and path constraints, free times and free initial states.
#include <algorithm>
#include <cmath>
#include <deque>
#include <utility>

#include <ocbench/plugin.hpp>

#include "shooting.hpp"

using namespace ocbench;

namespace {

Vector minus(Vector a, const Vector& b) {
  std::transform(a.begin(), a.end(), b.begin(), a.begin(), std::minus());
  return a;
}

/// Halves a step until its cost lies enough below `ceiling`, and returns that cost.
std::optional<double> search(Shooting& shooting, Vector& unknowns, const Vector& direction,
                             double slope, double ceiling) {
  for (int halvings = 0; halvings < 50; ++halvings) {
    const double share = std::ldexp(1.0, -halvings);
    Vector trial = shooting.step(unknowns, share, direction);
    if (const double cost = shooting.cost(trial); cost <= ceiling + 1e-4 * share * slope) {
      unknowns = std::move(trial);
      return cost;
    }
  }
  return {};
}

void descend(const Request& request, Shooting& shooting, Vector& unknowns, Solution& solution) {
  const auto memory = static_cast<std::size_t>(request.options.integer("memory"));
  std::deque<double> recent_costs{shooting.cost(unknowns)};
  Vector gradient = shooting.gradient();
  double length = 1 / std::max(1.0, std::sqrt(shooting.dot(gradient, gradient)));
  while (!request.progress.stops(solution)) {
    const Vector residual = minus(shooting.step(unknowns, -1, gradient), unknowns);
    if (std::sqrt(shooting.dot(residual, residual)) <= request.tolerance) {
      return solution.end(Status::converged);
    }
    const Vector before = unknowns;
    const Vector direction = minus(shooting.step(unknowns, -length, gradient), unknowns);
    const auto cost = search(shooting, unknowns, direction, shooting.dot(gradient, direction),
                             *std::max_element(recent_costs.begin(), recent_costs.end()));
    if (!cost || unknowns == before) {
      return solution.end(Status::stalled, "no step along the gradient lowers the cost");
    }
    recent_costs.push_back(*cost);
    if (recent_costs.size() > memory) {
      recent_costs.pop_front();
    }
    // Barzilai and Borwein's length: the inverse of the curvature along the last step.
    const Vector moved = minus(unknowns, before);
    const Vector old_gradient = std::exchange(gradient, shooting.gradient());
    const double curvature = shooting.dot(moved, minus(gradient, old_gradient));
    length = std::min(curvature > 0 ? shooting.dot(moved, moved) / curvature : 10 * length, 1e6);
    request.progress.record(*cost, 0);
  }
}

class SpectralGradient : public Solver {
public:
  SpectralGradient()
      : Solver({.name = "spectral-gradient",
                .family = "spectral-gradient",
                .summary = "projected gradient steps of Barzilai and Borwein's length",
                .paper = "Birgin, Martínez and Raydan, Nonmonotone Spectral Projected Gradient "
                         "Methods on Convex Sets",
                .options = {integer_option("memory", 10,
                                           "a step must beat the worst of so many past costs", 1)},
                .takes = {.control_bounds = true, .parameter_bounds = true, .parameters = true},
                .needs_unit_interval = true,
                .takes_any_cost = true,
                .max_iterations = 50'000,
                .max_evaluations = 30'000'000}) {}

  Solution solve(const Problem& problem, const Request& request) const override {
    return solve_on_meshes(problem, request, std::bind_front(descend, std::cref(request)));
  }
};

} // namespace

OCBENCH_PLUGIN(SpectralGradient)
