#include <nanobind/ndarray.h>

#include "expression/fold.hpp"
#include "expression/function.hpp"
#include "expression/interpolant.hpp"
#include "expression/parse.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"
#include "python/native/bindings.hpp"

namespace ocbench::python {
namespace {

/// Expressions of one phase. The inputs are the time, the variables, and then any weights.
struct Terms {
  std::vector<Expression> outputs;
  std::vector<Symbol> variables;
  std::vector<bool> equalities;
  int weights = 0;
};

std::map<std::string, Terms> phase_terms(const Problem& whole, int index) {
  const PreparationTimer timer;
  const NormalForm form = normal_form(whole);
  const NormalPhase& phase = form.phases.at(index);
  const Problem& problem = phase.problem;
  const std::vector<Symbol> variables = stage_variables(problem);
  const auto residuals = [&](const std::vector<Constraint>& constraints) {
    Terms terms{{}, variables, {}};
    for (const Constraint& constraint : constraints) {
      terms.outputs.push_back(constraint.residual);
      terms.equalities.push_back(constraint.equality);
    }
    return terms;
  };
  const auto values = [&](std::vector<Expression> outputs) {
    return Terms{std::move(outputs), variables, {}};
  };

  std::vector<Expression> rates;
  std::vector<Expression> states;
  std::vector<Constraint> initial;
  std::vector<Constraint> path = path_constraints(problem);
  std::vector<Constraint> terminal = terminal_constraints(problem);
  for (int i = 0; i < problem.state_count(); ++i) {
    rates.push_back(problem.states[i].rate);
    states.push_back(Expression::state(i));
    if (const auto& value = problem.states[i].initial_expression) {
      initial.push_back({states.back() - *value, true});
    }
  }
  for (const Relation& relation : problem.initial_constraints) {
    initial.push_back(to_constraint(relation));
  }
  for (const Problem::Algebraic& algebraic : problem.algebraics) {
    path.push_back(to_constraint(algebraic.equation));
  }
  for (std::size_t i = 0; index == 0 && i < form.order.size(); ++i) {
    initial.push_back(to_constraint(form.order[i].relation));
  }
  return {{"rates", values(rates)},
          {"jump", values(phase.jump.empty() ? states : phase.jump)},
          {"initial_cost", values({index == 0 ? form.initial_cost : Expression()})},
          {"running_cost", values({problem.running_cost})},
          {"terminal_cost", values({problem.terminal_cost})},
          {"initial_constraints", residuals(initial)},
          {"path_constraints", residuals(path)},
          {"terminal_constraints", residuals(terminal)}};
}

nb::tuple sparse_terms(const std::vector<SparseEntry>& entries, Terms terms) {
  std::vector<int> rows;
  std::vector<int> columns;
  for (const SparseEntry& entry : entries) {
    terms.outputs.push_back(entry.value);
    rows.push_back(entry.row);
    columns.push_back(entry.column);
  }
  return nb::make_tuple(std::move(terms), rows, columns);
}

nb::tuple first_derivatives(const Terms& terms) {
  const PreparationTimer timer;
  return sparse_terms(jacobian(terms.outputs, terms.variables), {{}, terms.variables, {}});
}

nb::tuple second_derivatives(const Terms& terms) {
  const PreparationTimer timer;
  const int count = static_cast<int>(terms.outputs.size());
  Expression sum;
  for (int i = 0; i < count; ++i) {
    sum = sum + to_expression({SymbolKind::auxiliary, i}) * terms.outputs[i];
  }
  return sparse_terms(hessian(sum, terms.variables), {{}, terms.variables, {}, count});
}

std::vector<Symbol> inputs_of(const Terms& terms) {
  std::vector<Symbol> inputs{Symbol{}};
  inputs.insert(inputs.end(), terms.variables.begin(), terms.variables.end());
  for (const Symbol weight : symbols(SymbolKind::auxiliary, terms.weights)) {
    inputs.push_back(weight);
  }
  return inputs;
}

std::string operation_name(Operation operation) {
  constexpr NamedFunction others[] = {{"number", Operation::constant},
                                      {"input", Operation::symbol},
                                      {"negate", Operation::negate},
                                      {"+", Operation::add},
                                      {"-", Operation::subtract},
                                      {"*", Operation::multiply},
                                      {"/", Operation::divide},
                                      {"^", Operation::power},
                                      {"<", Operation::less},
                                      {"<=", Operation::at_most},
                                      {"when_true", Operation::when_true},
                                      {"when_false", Operation::when_false},
                                      {"piece", Operation::piece},
                                      {"entry", Operation::entry}};
  for (const NamedFunction& function : others) {
    if (function.operation == operation) {
      return std::string(function.name);
    }
  }
  for (const NamedFunction& function : named_functions) {
    if (function.operation == operation) {
      return std::string(function.name);
    }
  }
  throw std::logic_error("an operation that no problem file has cannot be converted");
}

/// Each table becomes the polynomial of its piece, so that no other library interpolates.
nb::tuple steps_of(const Terms& terms) {
  const auto without_tables = [](const Expression& one, const Expression& a, const Expression& b) {
    const ExpressionNode& node = one.node();
    return node.operation == Operation::table
               ? table_polynomial(node, {a, b}, {piece_of(node, 0, a), piece_of(node, 1, b)})
               : with_operands(one, a, b);
  };
  std::map<Symbol, double> positions;
  for (const Symbol input : inputs_of(terms)) {
    positions.emplace(input, static_cast<double>(positions.size()));
  }
  const Graph graph(fold<Expression>(terms.outputs, without_tables));
  nb::list steps;
  for (const Graph::Vertex& vertex : graph.vertices) {
    const ExpressionNode& node = vertex.expression.node();
    Vector numbers{node.operation == Operation::symbol ? positions.at(node.symbol) : node.value};
    if (node.operation == Operation::piece || node.operation == Operation::entry) {
      numbers = node.numbers();
    }
    steps.append(
        nb::make_tuple(operation_name(node.operation), vertex.first, vertex.second, numbers));
  }
  return nb::make_tuple(steps, graph.roots);
}

using Points = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Outputs = nb::ndarray<double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

void evaluate_points(Function& function, const Points& points, const Outputs& outputs) {
  const int count = static_cast<int>(points.shape(0));
  if (std::cmp_not_equal(points.shape(1), function.input_count()) ||
      std::cmp_not_equal(outputs.shape(1), function.output_count()) ||
      outputs.shape(0) != points.shape(0)) {
    throw InputError("the arrays do not fit the function");
  }
  if (count == 1) {
    function(points.data(), outputs.data());
  } else {
    function.evaluate_many(count, points.data(), function.input_count(), outputs.data(),
                           function.output_count());
  }
}

} // namespace

void bind_terms(nb::module_& module) {
  nb::class_<Function>(module, "Compiled").def("evaluate", &evaluate_points);
  nb::class_<Terms>(module, "Terms")
      .def_ro("equalities", &Terms::equalities)
      .def_prop_ro("size", [](const Terms& terms) { return terms.outputs.size(); })
      .def("uses_controls_and_parameters",
           [](const Terms& terms) {
             std::pair uses{false, false};
             for (const Symbol symbol : symbols_in(terms.outputs)) {
               uses.first |= symbol.kind == SymbolKind::control;
               uses.second |= symbol.kind == SymbolKind::parameter;
             }
             return uses;
           })
      .def("jacobian", &first_derivatives)
      .def("hessian", &second_derivatives)
      .def("steps", &steps_of)
      .def("compile", [](const Terms& terms) { return Function(inputs_of(terms), terms.outputs); });
  module.def("phase_terms", &phase_terms);
}

} // namespace ocbench::python
