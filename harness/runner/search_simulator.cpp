#include "runner/search_simulator.hpp"

#include <algorithm>
#include <cmath>

#include "model/sampled_function.hpp"

namespace ocbench {
namespace {

/// Runge-Kutta steps in each interval. More would follow stiffer dynamics, at more cost.
constexpr int substeps = 2;
/// A relation's width comes from moving each state by this share of its own.
constexpr double probe = 1e-3;

std::vector<Expression> entry_states(const NormalPhase& phase, bool is_first) {
  std::vector<Expression> states;
  for (int i = 0; i < phase.problem.state_count(); ++i) {
    const State& state = phase.problem.states[i];
    const Expression stated =
        state.initial ? *state.initial : state.initial_expression.value_or(Expression::state(i));
    states.push_back(is_first ? stated : Expression::state(i));
  }
  if (phase.jump.empty()) {
    return states;
  }
  return substitute(phase.jump, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::state ? std::optional(states[symbol.index]) : std::nullopt;
  });
}

} // namespace

SketchSimulator::SketchSimulator(const NormalForm& form, const Sketch& typical, Vector state_widths)
    : form_(form), state_widths_(std::move(state_widths)),
      inputs_(sample_inputs(form.phases[0].problem)), point_(inputs_.size()),
      values_(state_widths_.size()), from_(state_widths_.size()), sum_(values_.size()) {
  const Vector boundaries = phase_boundaries(form, typical.parameters);
  for (int p = 0; p < form.phase_count(); ++p) {
    const Problem& problem = form.phases[p].problem;
    const int last = (p + 1) * (typical.steps + 1) - 1;
    std::copy_n(typical.states[last], problem.state_count(), point_.begin());
    load_controls(typical, last - 1, 1);
    std::ranges::copy(typical.parameters, point_.end() - 1 - problem.parameter_count());
    point_.back() = boundaries[p + 1];

    std::vector<Expression> rates;
    rates.reserve(problem.states.size());
    for (const State& state : problem.states) {
      rates.push_back(state.rate);
    }
    phases_.push_back({Function(inputs_, entry_states(form.phases[p], p == 0)),
                       Function(inputs_, rates), residuals(path_constraints(problem)),
                       residuals(terminal_constraints(problem))});
  }
}

SketchSimulator::Residuals SketchSimulator::residuals(const std::vector<Constraint>& constraints) {
  Residuals made;
  if (constraints.empty()) {
    return made;
  }
  std::vector<Expression> outputs;
  for (const Constraint& constraint : constraints) {
    outputs.push_back(constraint.residual);
    made.equalities.push_back(constraint.equality);
  }
  made.function = Function(inputs_, outputs);
  values_.resize(std::max(values_.size(), outputs.size()));
  Vector here(outputs.size());
  made.function(point_.data(), here.data());
  made.widths.resize(outputs.size());
  for (std::size_t i = 0; i < state_widths_.size(); ++i) {
    Vector moved = point_;
    moved[i] += probe * state_widths_[i];
    made.function(moved.data(), values_.data());
    for (std::size_t j = 0; j < outputs.size(); ++j) {
      made.widths[j] += std::abs(values_[j] - here[j]) / probe;
    }
  }
  for (double& width : made.widths) {
    width = width > 0 ? width : 1;
  }
  return made;
}

double SketchSimulator::squared_miss(Residuals& residuals) {
  double sum = 0;
  if (residuals.function) {
    residuals.function(point_.data(), values_.data());
  }
  for (std::size_t j = 0; j < residuals.widths.size(); ++j) {
    const double miss = residuals.equalities[j] ? values_[j] : std::max(values_[j], 0.0);
    sum += std::pow(miss / residuals.widths[j], 2);
  }
  return sum;
}

void SketchSimulator::load_controls(const Sketch& sketch, int row, double along) {
  for (int i = 0; i < sketch.controls.columns(); ++i) {
    const double before = sketch.controls[row][i];
    point_[state_widths_.size() + i] = before + along * (sketch.controls[row + 1][i] - before);
  }
}

/// Moves the point over the interval after `row`.
void SketchSimulator::advance(Phase& phase, const Sketch& sketch, int row, double length) {
  constexpr double nodes[] = {0, 0.5, 0.5, 1, 0};
  constexpr double weights[] = {1 / 6.0, 1 / 3.0, 1 / 3.0, 1 / 6.0};
  const double start = point_.back();
  const double step = length / substeps;
  for (int substep = 0; substep < substeps; ++substep) {
    std::copy_n(point_.begin(), from_.size(), from_.begin());
    std::ranges::fill(sum_, 0);
    for (int stage = 0; stage < 4; ++stage) {
      load_controls(sketch, row, (substep + nodes[stage]) / substeps);
      point_.back() = start + (substep + nodes[stage]) * step;
      phase.rates(point_.data(), values_.data());
      for (std::size_t i = 0; i < from_.size(); ++i) {
        sum_[i] += weights[stage] * values_[i];
        point_[i] = from_[i] + step * (stage == 3 ? sum_[i] : nodes[stage + 1] * values_[i]);
      }
    }
  }
}

double SketchSimulator::operator()(Sketch& sketch) {
  const int states = sketch.states.columns();
  const Vector boundaries = phase_boundaries(form_, sketch.parameters);
  std::copy_n(sketch.states[0], states, point_.begin());
  std::ranges::copy(sketch.parameters, point_.begin() + states + sketch.controls.columns());
  double squares = 0;
  for (int p = 0; p < form_.phase_count(); ++p) {
    Phase& phase = phases_[p];
    const int first = p * (sketch.steps + 1);
    point_.back() = boundaries[p];
    load_controls(sketch, first, 0);
    phase.entry(point_.data(), sketch.states[first]);
    std::copy_n(sketch.states[first], states, point_.begin());
    for (int row = first; row < first + sketch.steps; ++row) {
      advance(phase, sketch, row, (boundaries[p + 1] - boundaries[p]) / sketch.steps);
      for (int i = 0; i < states; ++i) {
        if (!std::isfinite(point_[i])) {
          return infinity;
        }
        const State& state = form_.phases[p].problem.states[i];
        const double inside = std::clamp(point_[i], state.lower, state.upper);
        squares += std::pow((point_[i] - inside) / state_widths_[i], 2);
        sketch.states[row + 1][i] = point_[i] = inside;
      }
      squares += squared_miss(phase.path) / sketch.steps;
    }
    squares += squared_miss(phase.terminal);
  }
  return std::isfinite(squares) ? std::sqrt(squares) : infinity;
}

} // namespace ocbench
