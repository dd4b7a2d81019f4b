#include "reformulation/other_times.hpp"

#include <algorithm>

#include "model/features.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"
#include "reformulation/unknown_constants.hpp"

namespace ocbench {
namespace {

bool has_initial_terms(const NormalForm& form) {
  return !is_zero(form.initial_cost) ||
         wider_features_of(form.phases[0].problem).initial_constraints;
}

} // namespace

Problem with_terminal_terms_only(const Problem& problem) {
  const NormalForm form = normal_form(problem);
  Problem result = form.phases[0].problem;
  // With one free end, time scaling bounds it by the other.
  if (result.free_initial_time && final_time_parameter(result)) {
    result.terminal.push_back({*result.free_initial_time, Comparison::at_most, result.final_time});
  }
  return has_initial_terms(form) ? with_starts_as_parameters(result, form.initial_cost) : result;
}

Solution solve_with_terminal_terms_only(const Problem& problem, const Request& request,
                                        const Solve& inner) {
  const NormalForm form = normal_form(problem);
  const Problem& carrying = form.phases[0].problem;
  Solution solution = inner(with_terminal_terms_only(problem), request);
  if (has_initial_terms(form)) {
    restore_starts(carrying, solution);
  }
  if (wider_features_of(problem).integrals) {
    note_reformulation(solution, "integrals-as-states");
  }
  Trajectory& answer = solution.trajectory;
  answer.states = first_columns(answer.states, problem.state_count());
  answer.costates = first_columns(answer.costates, problem.state_count());
  // The added constraints come last, but one that moved to the initial time changes the order.
  const std::size_t count = terminal_constraints(problem).size();
  const bool in_order = carrying.terminal.size() == problem.terminal.size();
  Vector& multipliers = solution.terminal_multipliers;
  multipliers.resize(in_order ? std::min(count, multipliers.size()) : 0);
  return solution;
}

} // namespace ocbench
