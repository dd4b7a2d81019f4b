#include "papers/kao/published/cycle.hpp"

namespace ocbench::kao {

using restoration::Nominal;
using restoration::ParticularSolutions;

Cycle::Cycle(restoration::Run& run, const Settings& settings)
    : run_(run), settings_(settings), solutions_(run.new_solutions()),
      variation_(run.shooting.layout()), current_(run.nominal), trial_(run.nominal) {}

double Cycle::performance_index(const Nominal& nominal, double cost_parameter) const {
  const double error = run_.constraint_error(nominal);
  const double gap = (cost_parameter - nominal.cost) / cost_unit_;
  return error < infinity ? error + gap * gap : infinity;
}

/// Steps 3 and 4 of section 3.10. The variation restores the original constraints, and adds as much
/// of the descent as the multiplier of I = z + g says. By (39), I itself moves by that multiplier.
void Cycle::find_variations(ParticularSolutions& solutions) {
  solutions.restore(current_.residuals, variation_);
  const double gap = current_.cost + solutions.cost_slope(variation_.change) - cost_parameter_;
  const double fall = -solutions.cost_slope(solutions.descent().change);
  const double multiplier = gap / (cost_unit_ * cost_unit_ + fall);
  variation_.add(multiplier, solutions.descent());
  cost_parameter_change_ = gap - multiplier * fall;
}

/// Step 5: bisects the step size from 1 until P falls, (58)-(61) and (79).
bool Cycle::take_step() {
  const bool whole = settings_.whole_first_step && iterations_ == 0;
  const double to_beat = whole ? infinity : performance_index();
  double step = 1;
  for (int bisections = 0; bisections <= settings_.most_step_bisections; ++bisections) {
    run_.move(current_, step, variation_.change, trial_);
    const double cost_parameter = cost_parameter_ + step * cost_parameter_change_;
    if (performance_index(trial_, cost_parameter) < to_beat) {
      std::swap(current_, trial_);
      cost_parameter_ = cost_parameter;
      return true;
    }
    step /= 2;
  }
  return false;
}

void Cycle::begin(const Start& start) {
  current_ = run_.nominal;
  cost_parameter_ = start.cost_parameter;
  cost_unit_ = start.cost_unit;
  iterations_ = 0;
}

std::optional<Cycle::Ending> Cycle::iterate() {
  if (performance_index() <= run_.p_tolerance) { // (78)
    return Ending::restored;
  }
  if (iterations_ == settings_.most_cycle_iterations) { // (90)
    return Ending::too_long;
  }
  if (run_.out_of_work()) { // (91)
    return Ending::out_of_work;
  }
  if (iterations_ > 0 && !solutions_.solve(current_)) {
    return Ending::non_finite;
  }
  find_variations(iterations_ == 0 ? run_.solutions : solutions_);
  if (!take_step()) { // (94)
    return Ending::no_descent;
  }
  ++iterations_;
  run_.record(current_);
  return std::nullopt;
}

Cycle::Ending Cycle::restore() {
  while (true) {
    if (const auto ending = iterate()) {
      return *ending;
    }
  }
}

} // namespace ocbench::kao
