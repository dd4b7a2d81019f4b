#include "referee/probes.hpp"

#include <algorithm>

#include "expression/calculus.hpp"

namespace ocbench::referee {
namespace {

/// The states' rates or jumps, and then those of each probe.
std::vector<Expression> with_probes(const Problem& problem, std::vector<Expression> functions,
                                    const Vector& units, int count) {
  const int states = problem.state_count();
  functions.resize(states);
  const auto entries =
      jacobian(through_algebraics(problem, functions), symbols(SymbolKind::state, states));
  functions.resize(states * (1 + count));
  for (const SparseEntry& entry : entries) {
    const Expression slope = entry.value * (units[entry.column] / units[entry.row]);
    for (int first = states; first < states * (1 + count); first += states) {
      Expression& sum = functions[first + entry.row];
      sum = sum + slope * Expression::state(first + entry.column);
    }
  }
  return functions;
}

} // namespace

Probes::Probes(const NormalForm& form, const Schedule& schedule, const Vector& units, int count)
    : form_(form), schedule_(schedule), units_(units), states_(form.own_states), count_(count),
      unknowns_(states_ * (1 + count)) {}

Probes::Phase& Probes::phase(int index) {
  Phase& phase = phases_[index];
  if (!phase.integrator) {
    phase.problem = form_.phases[index].problem;
    phase.problem.states.resize(states_);
    std::vector<Expression> rates;
    for (const State& state : phase.problem.states) {
      rates.push_back(state.rate);
    }
    const Vector& boundaries = schedule_.boundaries;
    StepControl control{1e-5, units_, (boundaries.back() - boundaries.front()) / 100};
    control.floors.resize(unknowns_.size(), 1e-2);
    phase.integrator.emplace(Equations{phase.problem, schedule_.trajectory.parameters,
                                       with_probes(phase.problem, rates, units_, count_)},
                             control, work_);
  }
  return phase;
}

void Probes::jump(int row) {
  const std::vector<Expression>& values = form_.phases[schedule_.phase_of(row + 1)].jump;
  if (!values.empty()) {
    const Problem& problem = phase(schedule_.phase_of(row)).problem;
    unknowns_ = evaluate_at(problem, schedule_.trajectory.parameters,
                            interval_at(schedule_.trajectory, row), unknowns_,
                            with_probes(problem, values, units_, count_));
  }
}

bool Probes::carry(int first_row, int last_row) {
  for (int row = first_row; row < last_row; ++row) {
    if (schedule_.is_complete(row)) {
      std::copy_n(schedule_.trajectory.states[row], states_, unknowns_.begin());
    }
    if (schedule_.jumps_after(row)) {
      jump(row);
      continue;
    }
    Integrator& integrator = *phase(schedule_.phase_of(row)).integrator;
    const Ending ending = integrator.cross(interval_after(schedule_.trajectory, row), unknowns_);
    work_ = std::max(work_, integrator.work());
    if (ending != Ending::reached) {
      out_of_work_ = ending == Ending::too_much_work || ending == Ending::sliding;
      return false;
    }
  }
  return true;
}

} // namespace ocbench::referee
