#include "papers/restoration/published/run.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "model/error_scales.hpp"
#include "numerics/mesh.hpp"

namespace ocbench::restoration {
namespace {

/// Iterates beyond this size count as diverging. It leaves room to square them several times.
constexpr double largest_value = 1e30;
/// The residuals that count as feasible are this share of the tolerance, within limits. Looser ones
/// would move the cost by more than a late step gains, and tighter ones are lost in round-off.
constexpr double residual_share = 0.01;
constexpr double tightest_residual = 1e-11;
constexpr double loosest_residual = 1e-6;
/// The cost can still fall by about Q over its least curvature, which the papers do not know. Q
/// must be this share of the allowed error: less covers flatter costs, and takes more iterations.
constexpr double optimality_share = 1e-3;
/// How many times their size integrated states may stray from a guess or from a warm start, before
/// the given states are the better start.
constexpr double stray_from_guess = 1e3;
constexpr double stray_from_warm_start = 0.1;

double p_tolerance_of(const Request& request) {
  const double given = request.options.number("p_tolerance");
  const double residual =
      std::clamp(residual_share * request.tolerance, tightest_residual, loosest_residual);
  return given > 0 ? given : residual * residual;
}

} // namespace

Run::Run(const Problem& posed, const Request& asked, Shooting& mesh, States states,
         ChangeOfBasis change_basis)
    : problem(posed), request(asked), p_tolerance(p_tolerance_of(asked)), shooting(mesh),
      norms(mesh.layout()), solutions(mesh, norms, change_basis),
      nominal(mesh.nominal(starting_trajectory(posed, asked, mesh.times()))), states_(states),
      change_basis_(change_basis) {
  choose_starting_states();
}

/// States that are iterates start from integration too, unless the author has guessed them or
/// unstable dynamics carry them far from the start that was given.
void Run::choose_starting_states() {
  const Layout& layout = shooting.layout();
  for (int i = 0; i < layout.states; ++i) {
    nominal.values[layout.state_at(0) + i] = problem.states[i].initial.value();
  }
  Nominal given = nominal;
  shooting.integrate(nominal);
  if (states_ == States::integrated) {
    return;
  }
  const bool warm = request.warm_start != nullptr;
  bool keep_given = !std::isfinite(nominal.cost);
  for (int i = 0; i < layout.states; ++i) {
    double size = problem.states[i].scale;
    double distance = 0;
    for (int at = layout.state_at(0) + i; at < layout.size(); at += layout.states) {
      size = std::max(size, std::abs(given.values[at]));
      distance = std::max(distance, std::abs(nominal.values[at] - given.values[at]));
    }
    keep_given = keep_given ||
                 distance > (warm ? stray_from_warm_start : stray_from_guess) * size ||
                 (!warm && problem.states[i].guess.has_value());
  }
  if (keep_given) {
    shooting.evaluate(given);
    if (constraint_error(given) < infinity) {
      nominal = std::move(given);
    }
  }
}

void Run::move(const Nominal& from, double step, const Vector& change, Nominal& to) {
  for (std::size_t i = 0; i < change.size(); ++i) {
    to.values[i] = from.values[i] + step * change[i];
  }
  if (states_ == States::integrated) {
    shooting.integrate(to);
  } else {
    shooting.evaluate(to);
  }
}

void Run::record(const Nominal& trial) {
  request.progress.record(trial.cost, std::sqrt(constraint_error(trial)));
}

bool Run::linearise() {
  has_multipliers_ = constraint_error(nominal) < infinity && solutions.solve(nominal);
  if (!has_multipliers_) {
    solution.end(Status::non_finite, "the model or its derivatives are not finite at the iterate");
    return false;
  }
  if (max_norm(nominal.values) > largest_value) {
    solution.end(Status::stalled, "the iterates diverge; the cost may have no lower bound");
    return false;
  }
  return true;
}

double Run::allowed_cost_error() const {
  return request.tolerance * std::max(problem.cost_scale, std::abs(nominal.cost));
}

/// Whether Q is within this share of the allowed error, for a curvature of 1. A cost in small units
/// has a small curvature too, so Q must then be smaller. The referee's divisor shows such units: it
/// falls below the cost's scale once they are a hundred times too small, which the square covers.
bool Run::gradient_within(double share) const {
  const double bound = share * allowed_cost_error();
  if (solutions.optimality_error() > bound) {
    return false;
  }
  if (!cost_divisor_) {
    const Trajectory path = shooting.trajectory(nominal);
    cost_divisor_ = ErrorScaler(problem)(path, request.tolerance).cost(nominal.cost);
  }
  const double smallness = std::min(1.0, *cost_divisor_ / problem.cost_scale);
  return solutions.optimality_error() <= bound * smallness * smallness;
}

bool Run::optimal() const { return gradient_within(optimality_share); }

bool Run::nearly_optimal() const { return gradient_within(1); }

void Run::end_without_step(Status status, std::string_view why, bool may_converge) {
  if (may_converge && feasible(nominal) && nearly_optimal()) {
    solution.end(Status::converged);
  } else {
    solution.end(status, fmt::format("{}, with P = {:.2g} and Q = {:.2g}", why,
                                     constraint_error(nominal), solutions.optimality_error()));
  }
}

Solution Run::finish() {
  const Layout& layout = shooting.layout();
  solution.trajectory = shooting.trajectory(nominal);
  solution.steps = layout.steps;
  if (std::isfinite(nominal.cost)) {
    solution.claimed_cost = nominal.cost;
  }
  if (has_multipliers_) {
    const Vector& multipliers = solutions.descent().multipliers;
    solution.trajectory.costates = Matrix(layout.steps + 1, layout.states);
    std::copy_n(multipliers.begin(), layout.terminal_at(), solution.trajectory.costates.begin());
    solution.terminal_multipliers.assign(multipliers.begin() + layout.terminal_at(),
                                         multipliers.end());
  }
  return std::move(solution);
}

} // namespace ocbench::restoration
