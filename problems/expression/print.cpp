#include "expression/print.hpp"

#include <cmath>
#include <unordered_set>

#include <fmt/core.h>

#include "expression/parse.hpp"

namespace ocbench {
namespace {

/// How tightly a piece of text holds together, loosest first.
enum Binding : int { sum, product, sign, power, atom };

Binding binding_of(const ExpressionNode& node) {
  switch (node.operation) {
  case Operation::constant:
    return std::isfinite(node.value) && std::signbit(node.value) ? sign : atom;
  case Operation::add:
  case Operation::subtract:
    return sum;
  case Operation::multiply:
  case Operation::divide:
    return product;
  case Operation::negate:
    return sign;
  case Operation::power:
    return power;
  default:
    return atom;
  }
}

std::string number_text(double value) {
  if (!std::isfinite(value)) {
    return std::isnan(value) ? "(0/0)" : value > 0 ? "(1/0)" : "(-1/0)";
  }
  return fmt::format("{}", value);
}

std::string symbol_text(Symbol symbol, const Problem& problem) {
  const auto name_in = [&](const auto& variables, std::string_view kind) {
    return static_cast<std::size_t>(symbol.index) < variables.size()
               ? variables[symbol.index].name
               : fmt::format("{}_{}", kind, symbol.index);
  };
  switch (symbol.kind) {
  case SymbolKind::time:
    return "t";
  case SymbolKind::state:
    return name_in(problem.states, "state");
  case SymbolKind::control:
    return name_in(problem.controls, "control");
  case SymbolKind::parameter:
    return name_in(problem.parameters, "parameter");
  default:
    return fmt::format("auxiliary_{}", symbol.index);
  }
}

/// The last three appear only in derivatives and reformulations, and no file can state them.
std::string_view function_name(Operation operation) {
  for (const NamedFunction& function : named_functions) {
    if (function.operation == operation) {
      return function.name;
    }
  }
  return operation == Operation::lookup          ? "lookup"
         : operation == Operation::when_positive ? "when_positive"
                                                 : "when_nonnegative";
}

} // namespace

/// Writes one expression, with a stack of its own since a long sum is a deep chain.
class Printer::Writer {
public:
  Writer(const Printer& printer, std::size_t usable_definitions)
      : printer_(printer), usable_definitions_(usable_definitions) {}

  std::string write(const Expression& expression) {
    pending_.push_back({&expression.node(), sum});
    while (!pending_.empty()) {
      const Piece piece = pending_.back();
      pending_.pop_back();
      text_ += piece.lead;
      if (piece.node != nullptr) {
        write_node(*piece.node, piece.least);
      }
    }
    return std::move(text_);
  }

private:
  /// A literal, and then a node in parentheses if it binds less tightly than `least`.
  struct Piece {
    const ExpressionNode* node = nullptr;
    Binding least = sum;
    std::string_view lead;
  };

  void write_node(const ExpressionNode& node, Binding least) {
    constexpr int most_repeats = 10'000;
    const auto definition = printer_.definitions_.find(&node);
    if (definition != printer_.definitions_.end() && definition->second < usable_definitions_) {
      text_ += printer_.problem_.definitions[definition->second].name;
    } else if (binding_of(node) < least) {
      pending_.push_back({.lead = ")"});
      pending_.push_back({&node, sum, "("});
    } else if (node.operation == Operation::constant) {
      text_ += number_text(node.value);
    } else if (node.operation == Operation::symbol) {
      text_ += symbol_text(node.symbol, printer_.problem_);
    } else if (!written_.insert(&node).second && ++repeats_ > most_repeats) {
      text_ += "...";
    } else {
      write_operation(node);
    }
  }

  void write_operation(const ExpressionNode& node) {
    const auto infix = [&](Binding left, std::string_view mark, Binding right) {
      pending_.push_back({&node.second.node(), right, mark});
      pending_.push_back({&node.first.node(), left});
    };
    switch (node.operation) {
    case Operation::add:
      return infix(sum, " + ", product);
    case Operation::subtract:
      return infix(sum, " - ", product);
    case Operation::multiply:
      return infix(product, "*", sign);
    case Operation::divide:
      return infix(product, "/", sign);
    case Operation::power:
      return infix(atom, "^", sign);
    case Operation::negate:
      return pending_.push_back({&node.first.node(), power, "-"});
    default:
      text_ += function_name(node.operation);
      pending_.push_back({.lead = ")"});
      if (operand_count(node.operation) == 2) {
        pending_.push_back({&node.second.node(), sum, ", "});
      }
      pending_.push_back({&node.first.node(), sum, "("});
    }
  }

  const Printer& printer_;
  std::size_t usable_definitions_;
  std::vector<Piece> pending_;
  std::unordered_set<const ExpressionNode*> written_;
  int repeats_ = 0;
  std::string text_;
};

Printer::Printer(const Problem& problem) : problem_(problem) {
  for (std::size_t i = 0; i < problem.definitions.size(); ++i) {
    const ExpressionNode& node = problem.definitions[i].value.node();
    // A number or a variable reads better as itself than under a second name.
    if (operand_count(node.operation) > 0) {
      definitions_.emplace(&node, i);
    }
  }
}

std::string Printer::text(const Expression& expression) const {
  const auto own = definitions_.find(&expression.node());
  return Writer(*this, own == definitions_.end() ? problem_.definitions.size() : own->second)
      .write(expression);
}

std::string Printer::text(const Relation& relation) const {
  const std::size_t all = problem_.definitions.size();
  const char* mark = relation.comparison == Comparison::equal     ? " == "
                     : relation.comparison == Comparison::at_most ? " <= "
                                                                  : " >= ";
  return Writer(*this, all).write(relation.left) + mark + Writer(*this, all).write(relation.right);
}

std::string to_text(const Expression& expression, const Problem& problem) {
  return Printer(problem).text(expression);
}

std::string to_text(const Relation& relation, const Problem& problem) {
  return Printer(problem).text(relation);
}

} // namespace ocbench
