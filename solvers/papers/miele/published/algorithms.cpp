#include "papers/miele/published/algorithms.hpp"

#include <cmath>

namespace ocbench::miele {
namespace {

/// The paper sets no limits on the sequential algorithm's two loops. These only keep them finite.
constexpr int most_restorations = 100;
constexpr int most_gradient_bisections = 30;

} // namespace

Solution Algorithm::solve() {
  while (run_.linearise()) {                        // steps (b) and (c)
    if (run_.feasible(run_.nominal) && optimal()) { // step (i): (14) and (15)
      run_.solution.end(Status::converged);
      break;
    }
    if (run_.out_of_work()) {
      break;
    }
    if (!iterate()) {
      if (!run_.out_of_work()) {
        run_.end_without_step(Status::stalled, "no step size satisfies the scheme's inequalities",
                              settings_.q_tolerance == 0);
      }
      break;
    }
  }
  return run_.finish();
}

bool Algorithm::optimal() const {
  return settings_.q_tolerance > 0 ? run_.solutions.optimality_error() <= settings_.q_tolerance
                                   : run_.optimal();
}

bool Algorithm::restoration_step(restoration::Nominal& nominal,
                                 restoration::ParticularSolutions& solutions) {
  step_.find_variations(nominal, solutions, 0, 1);
  if (rules_.bisect_on_error() == 0) {
    return false;
  }
  advance(nominal);
  return true;
}

void Algorithm::advance(restoration::Nominal& nominal) {
  std::swap(nominal, step_.end());
  run_.record(nominal);
}

bool CombinedAlgorithm::iterate() {
  step_.find_variations(run_.nominal, run_.solutions, run_.cost_weight(),
                        settings_.restoration_rate); // steps (d) and (e)
  if (rules_.choose() == 0) {                        // step (f)
    return false;
  }
  take_step();
  return true;
}

void CombinedAlgorithm::take_step() {
  run_.revise_step(step_.end());
  advance(run_.nominal);
}

bool SequentialAlgorithm::iterate() {
  if (!run_.feasible(run_.nominal)) {
    return restoration_step(run_.nominal, run_.solutions);
  }
  double size = gradient_phase();
  for (int bisections = 0; size > 0 && bisections <= most_gradient_bisections; ++bisections) {
    if (bisections > 0) {
      size /= 2;
      step_.find_variations(run_.nominal, run_.solutions, run_.cost_weight(), 0);
      step_.at(size);
      step_.keep();
    }
    advance(varied_);
    if (restoration_phase() && run_.costs_less(varied_)) {
      run_.revise_step(varied_);
      std::swap(run_.nominal, varied_);
      return true;
    }
    if (run_.request.progress.exhausted()) {
      break;
    }
  }
  return false;
}

double SequentialAlgorithm::gradient_phase() {
  step_.find_variations(run_.nominal, run_.solutions, run_.cost_weight(), 0);
  return rules_.search_on_cost(run_.longest_change() / std::sqrt(step_.optimality_error()));
}

bool SequentialAlgorithm::restoration_phase() {
  for (int count = 0; !run_.feasible(varied_); ++count) {
    if (count == most_restorations || run_.request.progress.exhausted() ||
        !inner_solutions_.solve(varied_) || !restoration_step(varied_, inner_solutions_)) {
      return false;
    }
  }
  return true;
}

} // namespace ocbench::miele
