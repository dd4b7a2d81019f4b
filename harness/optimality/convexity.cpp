#include "optimality/convexity.hpp"

#include "optimality/multipliers.hpp"
#include "optimality/shape.hpp"

namespace ocbench::optimality {
namespace {

/// An expression with the shape that it must have.
struct Demand {
  Expression expression;
  bool convex = true;
  bool concave = true;
  std::string what;
};

class ConvexityProof {
public:
  explicit ConvexityProof(const NormalForm& form)
      : form_(form), sign_(cost_sign(form.phases[0].problem)),
        states_(form.phases[0].problem.states.size(), Shape{.varies = true}) {}

  std::optional<std::string> obstacle() {
    for (const NormalPhase& phase : form_.phases) {
      if (!phase.problem.final_time.constant() || phase.problem.free_initial_time) {
        return "a time is free";
      }
      // A state is as curved as its rate, which is then checked with that taken into account.
      const std::vector<Shape> rates = shapes(phase.problem, rates_of(phase.problem), true);
      for (std::size_t i = 0; i < rates.size(); ++i) {
        curved_.resize(rates.size(), Shape{.varies = true});
        curved_[i].convex = curved_[i].convex && rates[i].convex;
        curved_[i].concave = curved_[i].concave && rates[i].concave;
      }
    }
    states_ = curved_;
    for (int phase = 0; phase < form_.phase_count(); ++phase) {
      const Problem& problem = form_.phases[phase].problem;
      for (const bool within : {true, false}) {
        if (auto unmet = first_unmet(problem, within ? inside(phase) : at_points(phase), within)) {
          return unmet;
        }
      }
    }
    return {};
  }

private:
  static std::vector<Expression> rates_of(const Problem& problem) {
    std::vector<Expression> rates;
    rates.reserve(problem.states.size());
    for (const State& state : problem.states) {
      rates.push_back(state.rate);
    }
    return rates;
  }

  /// The phase's bounds give the variables' signs only `within` it.
  std::vector<Shape> shapes(const Problem& problem, const std::vector<Expression>& expressions,
                            bool within) const {
    return shapes_of(expressions, [&](Symbol symbol) {
      if (symbol.kind == SymbolKind::time) {
        return within ? Shape{.low = problem.initial_time, .high = problem.final_time.node().value}
                      : Shape();
      }
      const bool is_state = symbol.kind == SymbolKind::state;
      const Variable& variable = is_state ? problem.states[symbol.index]
                                 : symbol.kind == SymbolKind::control
                                     ? problem.controls[symbol.index]
                                     : problem.parameters[symbol.index];
      Shape shape = is_state ? states_[symbol.index] : Shape{.varies = true};
      if (within || symbol.kind == SymbolKind::parameter) {
        shape.low = variable.lower;
        shape.high = variable.upper;
      }
      return shape;
    });
  }

  std::optional<std::string> first_unmet(const Problem& problem, const std::vector<Demand>& demands,
                                         bool within) const {
    std::vector<Expression> expressions;
    expressions.reserve(demands.size());
    for (const Demand& demand : demands) {
      expressions.push_back(demand.expression);
    }
    const std::vector<Shape> found = shapes(problem, expressions, within);
    for (std::size_t k = 0; k < demands.size(); ++k) {
      const Demand& demand = demands[k];
      if ((demand.convex && !found[k].convex) || (demand.concave && !found[k].concave)) {
        return demand.what +
               (demand.convex && demand.concave ? " is not linear" : " is not shown to be convex");
      }
    }
    return {};
  }

  static void add(std::vector<Demand>& demands, const std::vector<Constraint>& constraints) {
    for (const Constraint& constraint : constraints) {
      demands.push_back({constraint.residual, true, constraint.equality, "a constraint"});
    }
  }

  /// What sets or changes a state must be curved as the state is, or not at all.
  Demand for_state(const Problem& problem, std::size_t i, const Expression& value,
                   const char* what) const {
    const Shape& shape = states_[i];
    return {value, shape.convex || !shape.concave, shape.concave || !shape.convex,
            what + problem.states[i].name};
  }

  void add_jump(std::vector<Demand>& demands, const Problem& problem,
                const std::vector<Expression>& jump) const {
    for (std::size_t i = 0; i < jump.size(); ++i) {
      demands.push_back(for_state(problem, i, jump[i], "the jump of "));
    }
  }

  std::vector<Demand> inside(int phase) const {
    const Problem& problem = form_.phases[phase].problem;
    std::vector<Demand> demands;
    for (const Symbol used : symbols_in(rates_of(problem))) {
      if (used.kind == SymbolKind::state) {
        demands.push_back(
            {to_expression(used), true, true, "the rate of " + problem.states[used.index].name});
      }
    }
    for (std::size_t i = 0; i < problem.states.size(); ++i) {
      demands.push_back(for_state(problem, i, problem.states[i].rate, "the rate of "));
    }
    demands.push_back({sign_ * problem.running_cost, true, false, "the running cost"});
    demands.push_back({sign_ * problem.terminal_cost, true, false, "the terminal cost"});
    for (const StageConstraint& each : stage_constraints(problem)) {
      add(demands, {each.constraint});
    }
    add(demands, terminal_constraints(problem));
    for (const Problem::Algebraic& algebraic : problem.algebraics) {
      demands.push_back({algebraic.equation.left - algebraic.equation.right, true, true,
                         "an algebraic equation"});
    }
    return demands;
  }

  std::vector<Demand> at_points(int phase) const {
    const NormalPhase& normal = form_.phases[phase];
    std::vector<Demand> demands;
    add_jump(demands, normal.problem, normal.jump);
    for (const Expression& measured : normal.measured) {
      demands.push_back({measured, true, true, "a measured quantity"});
    }
    for (const InnerTime& inner : form_.inner_times) {
      if (phase < std::ssize(inner.terms)) {
        demands.push_back(
            {sign_ * inner.terms[phase].cost, true, false, "a cost at an inner time"});
        add(demands, inner_constraints(inner.terms[phase]));
        add_jump(demands, normal.problem, inner.terms[phase].jump);
      }
    }
    if (phase == 0) {
      demands.push_back({sign_ * form_.initial_cost, true, false, "the cost at the start"});
      add(demands, initial_constraints(form_));
      for (std::size_t i = 0; i < normal.problem.states.size(); ++i) {
        demands.push_back(for_state(normal.problem, i,
                                    normal.problem.states[i].initial_expression.value_or(0),
                                    "the initial value of "));
      }
    }
    return demands;
  }

  const NormalForm& form_;
  double sign_;
  std::vector<Shape> states_;
  std::vector<Shape> curved_;
};

} // namespace

std::optional<std::string> why_not_convex(const NormalForm& form) {
  return ConvexityProof(form).obstacle();
}

} // namespace ocbench::optimality
