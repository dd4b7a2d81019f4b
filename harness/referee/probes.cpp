#include "referee/probes.hpp"

#include <algorithm>

#include "expression/calculus.hpp"
#include "referee/form.hpp"

namespace ocbench::referee {
namespace {

/// The states, and then each probe.
Equations probe_equations(const Problem& problem, const Trajectory& trajectory, const Vector& units,
                          int count) {
  const int states = problem.state_count();
  Equations equations{problem, trajectory.parameters, {}};
  for (const State& state : problem.states) {
    equations.rates.push_back(state.rate);
  }
  const auto entries = jacobian(equations.rates, symbols(SymbolKind::state, states));
  equations.rates.resize(states * (1 + count));
  for (const SparseEntry& entry : entries) {
    const Expression slope = entry.value * (units[entry.column] / units[entry.row]);
    for (int first = states; first < equations.size(); first += states) {
      Expression& rate = equations.rates[first + entry.row];
      rate = rate + slope * Expression::state(first + entry.column);
    }
  }
  return equations;
}

StepControl probe_control(const Trajectory& trajectory, const Vector& units, std::size_t unknowns) {
  StepControl control{1e-5, units, (trajectory.times.back() - trajectory.times.front()) / 100};
  control.floors.resize(unknowns, 1e-2);
  return control;
}

} // namespace

Probes::Probes(const Problem& problem, const Trajectory& trajectory, const Vector& units, int count)
    : trajectory_(trajectory), states_(problem.state_count()), count_(count),
      unknowns_(states_ * (1 + count)),
      integrator_(probe_equations(problem, trajectory, units, count),
                  probe_control(trajectory, units, unknowns_.size())) {}

bool Probes::carry(int first_row, int last_row) {
  for (int row = first_row; row < last_row; ++row) {
    if (gives_every_state(trajectory_, row)) {
      std::copy_n(trajectory_.states[row], states_, unknowns_.begin());
    }
    const Ending ending = integrator_.cross(interval_after(trajectory_, row), unknowns_);
    if (ending != Ending::reached) {
      out_of_work_ = ending == Ending::too_much_work;
      return false;
    }
  }
  return true;
}

} // namespace ocbench::referee
