#include "reformulation/proximal_term.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/guess.hpp"
#include "model/standard_form.hpp"
#include "numerics/mesh.hpp"
#include "numerics/replay_check.hpp"

namespace ocbench {
namespace {

/// In units of the cost's size.
constexpr double first_weight = 0.1;
constexpr double least_weight = 1e-6;
constexpr double weight_fall = 0.3;
constexpr int first_centre_steps = 64;

} // namespace

std::vector<int> linear_controls(const Problem& problem) {
  Expression hamiltonian = problem.running_cost;
  for (int i = 0; i < problem.state_count(); ++i) {
    hamiltonian = hamiltonian + to_expression({SymbolKind::auxiliary, i}) * problem.states[i].rate;
  }
  std::vector<int> linear(problem.controls.size());
  std::iota(linear.begin(), linear.end(), 0);
  for (const SparseEntry& entry :
       hessian(hamiltonian, symbols(SymbolKind::control, problem.control_count()))) {
    if (entry.row == entry.column) {
      std::erase(linear, entry.row);
    }
  }
  return linear;
}

ProximalTerm::ProximalTerm(const Problem& problem, std::vector<int> controls, double cost_size)
    : controls_(std::move(controls)) {
  const double end = final_time_at(problem, {});
  last_ = guessed_trajectory(problem, uniform_mesh(problem.initial_time, end, first_centre_steps));
  sizes_ = column_sizes(problem.controls, last_.controls);
  weight_ = first_weight * cost_size / (end - problem.initial_time);
  least_weight_ = weight_ * least_weight / first_weight;
}

void ProximalTerm::add_to(Problem& subproblem) const {
  for (const int control : controls_) {
    auto centre = std::make_shared<Signal>(Signal{last_.times, Vector(last_.times.size())});
    for (int row = 0; row < last_.rows(); ++row) {
      centre->values[row] = last_.controls[row][control];
    }
    const Expression distance =
        (Expression::control(control) - lookup(centre, Expression::time())) / sizes_[control];
    subproblem.running_cost = subproblem.running_cost + weight_ / 2 * (distance * distance);
  }
}

double ProximalTerm::update(const Trajectory& answer) {
  if (controls_.empty()) {
    return 0;
  }
  // The term's gradient, times a further move of the control's own size.
  const Matrix centres = interpolate(last_.times, last_.controls, answer.times);
  double mean_distance = 0;
  for (int row = 0; row < answer.rows(); ++row) {
    for (const int control : controls_) {
      mean_distance += std::abs(answer.controls[row][control] - centres[row][control]) /
                       sizes_[control] / answer.rows();
    }
  }
  const double pull = weight_ * mean_distance * (answer.times.back() - answer.times.front());
  last_ = answer;
  weight_ = std::max(weight_ * weight_fall, least_weight_);
  return pull;
}

} // namespace ocbench
