#pragma once

#include <vector>

#include <ocbench/problem.hpp>

/// Where a problem keeps its expressions. Each function takes a `Problem`, const or not, and calls
/// `visit` with a reference to each.
namespace ocbench {

/// All but the guesses, the times and the definitions that are kept for printing.
template <class SomeProblem, class Visit>
void for_each_formula(SomeProblem& problem, const Visit& visit) {
  const auto optional = [&](auto& expression) {
    if (expression) {
      visit(*expression);
    }
  };
  const auto relation = [&](auto& one) {
    visit(one.left);
    visit(one.right);
  };
  const auto relations = [&](auto& list) {
    for (auto& one : list) {
      relation(one);
    }
  };
  visit(problem.running_cost);
  visit(problem.terminal_cost);
  for (auto& state : problem.states) {
    visit(state.rate);
    optional(state.initial_expression);
  }
  relations(problem.terminal);
  relations(problem.path);
  relations(problem.initial_constraints);
  for (auto& algebraic : problem.algebraics) {
    relation(algebraic.equation);
  }
  for (auto& measurement : problem.measurements) {
    visit(measurement.model);
  }
  for (auto& replaceable : problem.replaceables) {
    visit(replaceable.value);
  }
  for (auto& phase : problem.phases) {
    optional(phase.running_cost);
    visit(phase.terminal_cost);
    relations(phase.terminal);
    relations(phase.path);
    for (auto* values : {&phase.jump, &phase.replaceables}) {
      for (auto& entry : *values) {
        visit(entry.second);
      }
    }
    for (auto& entry : phase.states) {
      optional(entry.second.rate);
    }
    for (auto& entry : phase.controls) {
      if (entry.second.equation) {
        relation(*entry.second.equation);
      }
    }
  }
}

/// The guesses of the states and the controls. Those of the parameters are numbers.
template <class SomeProblem, class Visit>
void for_each_guess(SomeProblem& problem, const Visit& visit) {
  const auto guess = [&](auto& variable) {
    if (variable.guess) {
      visit(*variable.guess);
    }
  };
  for (auto& state : problem.states) {
    guess(state);
  }
  for (auto& control : problem.controls) {
    guess(control);
  }
  for (auto& phase : problem.phases) {
    for (auto* changes : {&phase.states, &phase.controls}) {
      for (auto& entry : *changes) {
        guess(entry.second);
      }
    }
  }
}

/// Expressions that are to be rewritten together, so that what they share stays shared.
class Places {
public:
  void add(Expression& expression) { places_.push_back(&expression); }
  void add_all(Problem& problem) {
    const auto one = [this](Expression& expression) { add(expression); };
    for_each_formula(problem, one);
    for_each_guess(problem, one);
  }

  /// `rewriting` maps a list of expressions to a list of the same length.
  template <class Rewriting>
  void rewrite(const Rewriting& rewriting) const {
    std::vector<Expression> expressions;
    expressions.reserve(places_.size());
    for (const Expression* place : places_) {
      expressions.push_back(*place);
    }
    expressions = rewriting(expressions);
    for (std::size_t i = 0; i < places_.size(); ++i) {
      *places_[i] = expressions[i];
    }
  }

private:
  std::vector<Expression*> places_;
};

} // namespace ocbench
