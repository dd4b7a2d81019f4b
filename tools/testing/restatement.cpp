#include "testing/restatement.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include "model/standard_form.hpp"

namespace ocbench::testing {

Restatement::Restatement(const Problem& problem, std::uint32_t seed, const Reach& reach) {
  std::mt19937 random(seed);
  const auto draw = [&] {
    const auto uniform = [&] { return random() / 2147483648.0 - 1; };
    const double factor = std::pow(10, reach.decades * uniform());
    return Change{factor, reach.offset * uniform()};
  };
  states_.resize(problem.states.size());
  controls_.resize(problem.controls.size());
  std::generate(states_.begin(), states_.end(), draw);
  std::generate(controls_.begin(), controls_.end(), draw);
  cost_ = draw();

  problem_ = substituted(problem, [&](Symbol symbol) -> std::optional<Expression> {
    if (symbol.kind != SymbolKind::state && symbol.kind != SymbolKind::control) {
      return {};
    }
    const Change& change = (symbol.kind == SymbolKind::state ? states_ : controls_)[symbol.index];
    return to_expression(symbol) / change.factor - change.offset;
  });
  const auto restate = [](Variable& variable, const Change& change) {
    variable.lower = change(variable.lower);
    variable.upper = change(variable.upper);
    variable.guess = variable.guess ? std::optional(change(*variable.guess)) : std::nullopt;
  };
  for (int i = 0; i < problem.state_count(); ++i) {
    State& state = problem_.states[i];
    restate(state, states_[i]);
    state.rate = states_[i].factor * state.rate;
    for (std::optional<double>* end : {&state.initial, &state.final}) {
      *end = *end ? std::optional(states_[i](**end)) : std::nullopt;
    }
  }
  for (int i = 0; i < problem.control_count(); ++i) {
    restate(problem_.controls[i], controls_[i]);
  }
  for (auto* relations : {&problem_.path, &problem_.terminal}) {
    for (Relation& relation : *relations) {
      const Change change = draw();
      relation = {change(relation.left), relation.comparison, change(relation.right)};
    }
  }
  problem_.running_cost = cost_.factor * problem_.running_cost;
  problem_.terminal_cost = cost_(problem_.terminal_cost);
}

Trajectory Restatement::operator()(Trajectory trajectory) const {
  const auto restate = [](Matrix& values, const std::vector<Change>& changes) {
    for (int row = 0; row < values.rows(); ++row) {
      for (int i = 0; i < values.columns(); ++i) {
        values[row][i] = changes[i](values[row][i]);
      }
    }
  };
  restate(trajectory.states, states_);
  restate(trajectory.controls, controls_);
  trajectory.costates = {};
  return trajectory;
}

} // namespace ocbench::testing
