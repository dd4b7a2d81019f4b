#include "direct/transcription/piece.hpp"

#include <algorithm>

#include "direct/transcription/formulation.hpp"
#include "numerics/runge_kutta.hpp"

namespace ocbench::transcription {

std::vector<Expression> sides_of(const std::vector<Relation>& relations) {
  std::vector<Expression> sides;
  for (const Relation& relation : relations) {
    const bool reversed = relation.comparison == Comparison::at_least;
    sides.push_back(reversed ? relation.right : relation.left);
    sides.push_back(reversed ? relation.left : relation.right);
  }
  return sides;
}

Function compile_explicit_steps(const Segment& segment, bool bends) {
  using Expressions = std::vector<Expression>;
  const PreparationTimer timer;
  const PieceLayout layout(segment);
  const int n = layout.states;
  std::vector<Symbol> inputs = symbols(SymbolKind::state, n);
  for (const auto& more : {symbols(SymbolKind::control, 3 * layout.controls),
                           symbols(SymbolKind::parameter, layout.parameters),
                           symbols(SymbolKind::time, 1), symbols(SymbolKind::auxiliary, 1)}) {
    inputs.insert(inputs.end(), more.begin(), more.end());
  }
  Expressions given = to_expressions(inputs);
  std::fill_n(given.begin() + n + 2 * layout.controls, bends ? 0 : layout.controls, 0);

  const Expression length = given[layout.length()];
  const Expression step = length * (1.0 / PieceLayout::steps);
  const auto at = [&](const Expressions& what, double steps, const Expression* states) {
    const double along = steps / PieceLayout::steps;
    Expressions controls;
    for (int i = 0; i < layout.controls; ++i) {
      controls.push_back(layout.control_at(given.data(), i, along));
    }
    return at_point(what, Expression::time() + along * length, {states, states + n}, controls);
  };
  Expressions rates;
  for (const State& state : segment.problem.states) {
    rates.push_back(state.rate);
  }
  rates.push_back(segment.problem.running_cost);

  Expressions states(given.begin(), given.begin() + n);
  states.emplace_back(0);
  Expressions outputs(1);
  std::vector<Expressions> slopes;
  BasicRungeKutta<Expression> stepper(n + 1);
  for (int j = 0; j < PieceLayout::samples; ++j) {
    const Expressions sides = at(sides_of(segment.problem.path), j, states.data());
    outputs.insert(outputs.end(), states.begin(), states.end() - 1);
    outputs.insert(outputs.end(), sides.begin(), sides.end());
    if (j < PieceLayout::steps) {
      slopes.clear();
      stepper.advance(
          [&](int half_steps, const Expression* from, Expression* slope) {
            std::ranges::copy(slopes.emplace_back(at(rates, j + 0.5 * half_steps, from)), slope);
          },
          step, states.data(), states.data());
    }
  }
  outputs[0] = states.back();
  for (const int stage : {1, 2}) {
    for (int i = 0; i < n; ++i) {
      outputs.push_back(step * (slopes[stage][i] - slopes[stage - 1][i]));
    }
  }
  return {inputs, outputs};
}

} // namespace ocbench::transcription
