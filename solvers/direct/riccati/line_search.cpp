#include "direct/riccati/line_search.hpp"

#include <cmath>

namespace ocbench::riccati {
namespace {

constexpr int most_corrections = 4;
constexpr double feasible = 1e-9;
/// No variable of a nonlinear problem moves further than this many scales in one step. The filter
/// alone would let a lower cost excuse a leap to where the model means nothing.
constexpr double longest_move = 2;

} // namespace

LineSearch::LineSearch(Workspace& work) : work_(work) {
  correction_ = work.system.blank_step();
  residuals_.resize(correction_.multipliers.size());
}

// An infeasibility that is only rounding must not excuse a rise in the cost.
Filter::Merit LineSearch::merit_of(const Candidate& point) const {
  const double rounding = 1e-15 * work_.form.program.row_count();
  return {std::max(point.infeasibility - rounding, 0.0), point.cost + mu_ * point.barrier};
}

LineSearch::Result LineSearch::search(double mu, bool trusted, double negligible) {
  mu_ = mu;
  const Candidate& current = work_.current;
  const Barrier::Reach reach = work_.barrier.follow(work_.step.variables, boundary_fraction(mu));
  const double gain = work_.slope(mu);
  filter_.begin(merit_of(current), gain - work_.system.multiplied_change(current, work_.step));
  const bool tiny = std::abs(gain) < negligible && current.infeasibility < feasible;
  double longest = reach.primal;
  if (!work_.form.program.linear_quadratic()) {
    longest = std::min(longest, longest_move / work_.form.scaled_size(work_.step.variables));
  }
  const double shortest = std::min(filter_.shortest_step(), longest / 100);
  for (int halvings = 0; std::ldexp(longest, -halvings) > shortest; ++halvings) {
    const double length = std::ldexp(longest, -halvings);
    if (!work_.try_step(work_.step, length)) {
      continue;
    }
    if (trusted || (tiny && work_.trial.infeasibility < feasible) ||
        filter_.accepts(merit_of(work_.trial), length)) {
      work_.accept(reach.dual, mu);
      return {true, length, length / reach.primal, gain};
    }
    if (halvings == 0 && work_.trial.infeasibility >= current.infeasibility &&
        try_corrections(length)) {
      return {true, length, length / reach.primal, gain};
    }
  }
  return {};
}

// Second-order corrections (sec. 2.4), for a step that the curvature of the rows has spoilt.
bool LineSearch::try_corrections(double length) {
  residuals_ = work_.current.residuals;
  const double fraction = boundary_fraction(mu_);
  double corrected_length = length;
  for (int count = 0; count < most_corrections; ++count) {
    const double before = work_.trial.infeasibility;
    for (std::size_t row = 0; row < residuals_.size(); ++row) {
      residuals_[row] += work_.trial.residuals[row] / corrected_length -
                         (1 - corrected_length) / corrected_length * work_.current.residuals[row];
    }
    work_.solve_for(mu_, residuals_, correction_);
    corrected_length =
        std::min(length, work_.barrier.primal_reach(correction_.variables, fraction));
    if (corrected_length < length / 4 || !work_.try_step(correction_, corrected_length)) {
      return false;
    }
    if (filter_.accepts(merit_of(work_.trial), length)) {
      work_.accept(work_.barrier.follow(correction_.variables, fraction).dual, mu_);
      return true;
    }
    if (work_.trial.infeasibility > 0.99 * before) {
      return false;
    }
  }
  return false;
}

} // namespace ocbench::riccati
