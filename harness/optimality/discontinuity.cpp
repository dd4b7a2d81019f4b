#include <algorithm>
#include <cmath>

#include "model/switches.hpp"
#include "optimality/first_order.hpp"
#include "referee/switch_modes.hpp"

namespace ocbench::optimality {
namespace {

/// Branches whose values differ by less than this part meet, as the layers of an atmosphere do.
constexpr double continuous_part = 1e-4;

std::optional<double> first_discontinuity_in(const Problem& problem, const Trajectory& path) {
  std::vector<Expression> outputs = stage_expressions(problem);
  outputs.resize(problem.states.size() + 1);
  if (!referee::has_switches(outputs)) {
    return {};
  }
  const int states = problem.state_count();
  const HeldSwitches held = referee::with_modes_as_states(outputs, states, 0);
  outputs = held.expressions;
  const auto rates = std::ssize(outputs);
  for (const StateSwitch& each : held.switches) {
    outputs.push_back(each.mode);
  }
  Vector unknowns(states + held.switches.size());
  referee::Evaluator evaluator(problem, path.parameters, static_cast<int>(unknowns.size()),
                               outputs);
  Vector before(outputs.size());
  Vector after(outputs.size());
  for (int node = 0; node < path.rows() && !held.switches.empty(); ++node) {
    std::copy_n(path.states[node], states, unknowns.begin());
    evaluator(referee::interval_at(path, node), 0, unknowns.data(), after.data());
    for (std::size_t k = 0; k < held.switches.size(); ++k) {
      const double mode = after[rates + k];
      if (!std::isfinite(mode) || mode == unknowns[states + k]) {
        continue;
      }
      unknowns[states + k] = mode;
      before = after;
      evaluator(referee::interval_at(path, node), 0, unknowns.data(), after.data());
      const Expression& argument = held.switches[k].argument;
      const auto meet = [](double a, double b) {
        return !(std::abs(a - b) > continuous_part * std::max(std::abs(a), std::abs(b)));
      };
      if (node > 0 && !depends_on(argument, SymbolKind::control) &&
          !std::equal(before.begin(), before.begin() + rates, after.begin(), meet)) {
        return path.times[node];
      }
    }
  }
  return {};
}

} // namespace

std::optional<double> first_discontinuity(const Subject& subject) {
  for (int phase = 0; phase < subject.form.phase_count(); ++phase) {
    if (const auto time = first_discontinuity_in(subject.problem(phase), subject.path(phase))) {
      return time;
    }
  }
  return {};
}

} // namespace ocbench::optimality
