#include "expression/print.hpp"

#include <cmath>
#include <span>
#include <unordered_set>

#include <fmt/format.h>

#include "expression/interpolant.hpp"
#include "expression/parse.hpp"

namespace ocbench {
namespace {

/// How tightly a piece of text holds together, loosest first.
enum class Binding : std::uint8_t { sum, product, sign, power, atom };

/// The comparison of a node that is a whole `if`, or the one branch of it that is not zero.
const ExpressionNode* condition_of(const ExpressionNode& node) {
  if (node.operation == Operation::when_true || node.operation == Operation::when_false) {
    return &node.first.node();
  }
  if (node.operation != Operation::add) {
    return nullptr;
  }
  const ExpressionNode& then = node.first.node();
  const ExpressionNode& otherwise = node.second.node();
  const bool whole = then.operation == Operation::when_true &&
                     otherwise.operation == Operation::when_false &&
                     &then.first.node() == &otherwise.first.node();
  return whole ? &then.first.node() : nullptr;
}

/// The b of a node that is a - b*floor(a/b), as `mod` makes it.
const ExpressionNode* modulus_of(const ExpressionNode& node) {
  if (node.operation != Operation::subtract ||
      node.second.node().operation != Operation::multiply) {
    return nullptr;
  }
  const ExpressionNode& multiple = node.second.node();
  if (multiple.second.node().operation != Operation::floor) {
    return nullptr;
  }
  const ExpressionNode& quotient = multiple.second.node().first.node();
  const bool same = quotient.operation == Operation::divide &&
                    &quotient.first.node() == &node.first.node() &&
                    &quotient.second.node() == &multiple.first.node();
  return same ? &multiple.first.node() : nullptr;
}

Binding binding_of(const ExpressionNode& node) {
  if (condition_of(node) != nullptr || modulus_of(node) != nullptr) {
    return Binding::atom;
  }
  switch (node.operation) {
  case Operation::constant:
    return std::isfinite(node.value) && std::signbit(node.value) ? Binding::sign : Binding::atom;
  case Operation::add:
  case Operation::subtract:
    return Binding::sum;
  case Operation::multiply:
  case Operation::divide:
    return Binding::product;
  case Operation::negate:
    return Binding::sign;
  case Operation::power:
    return Binding::power;
  default:
    return Binding::atom;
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
  case SymbolKind::replaceable:
    return name_in(problem.replaceables, "replaceable");
  default:
    return fmt::format("auxiliary_{}", symbol.index);
  }
}

/// No file can state the internal operations, which appear in derivatives and reformulations.
std::string_view function_name(const ExpressionNode& node) {
  constexpr NamedFunction internal[] = {{"lookup", Operation::lookup},
                                        {"piece", Operation::piece},
                                        {"entry", Operation::entry},
                                        {"when_positive", Operation::when_positive},
                                        {"when_nonnegative", Operation::when_nonnegative},
                                        {"less", Operation::less},
                                        {"at_most", Operation::at_most},
                                        {"weigh", Operation::weigh}};
  for (const auto functions : {std::span<const NamedFunction>(named_functions), {internal}}) {
    for (const NamedFunction& function : functions) {
      if (function.operation == node.operation) {
        return function.name;
      }
    }
  }
  return node.table().name;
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
  using enum Binding;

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

  void write_if(const ExpressionNode& node, const ExpressionNode& condition) {
    static const Expression zero;
    const auto branch = [&](Operation side, const Expression& half) {
      const ExpressionNode& holder = node.operation == Operation::add ? half.node() : node;
      return holder.operation == side ? &holder.second.node() : &zero.node();
    };
    pending_.push_back({.lead = ")"});
    pending_.push_back({branch(Operation::when_false, node.second), sum, ", "});
    pending_.push_back({branch(Operation::when_true, node.first), sum, ", "});
    const bool strict = condition.operation == Operation::less;
    if (!strict && condition.operation != Operation::at_most) {
      pending_.push_back({&condition, sum, "if(0 < "});
    } else if (condition.first.constant()) {
      pending_.push_back({&condition.first.node(), sum, strict ? " > " : " >= "});
      pending_.push_back({&condition.second.node(), sum, "if("});
    } else {
      pending_.push_back({&condition.second.node(), sum, strict ? " < " : " <= "});
      pending_.push_back({&condition.first.node(), sum, "if("});
    }
  }

  void write_call(std::string_view name, const ExpressionNode& first,
                  const ExpressionNode* second) {
    text_ += name;
    pending_.push_back({.lead = ")"});
    if (second != nullptr) {
      pending_.push_back({second, sum, ", "});
    }
    pending_.push_back({&first, sum, "("});
  }

  void write_operation(const ExpressionNode& node) {
    if (const ExpressionNode* condition = condition_of(node)) {
      return write_if(node, *condition);
    }
    if (const ExpressionNode* modulus = modulus_of(node)) {
      return write_call("mod", node.first.node(), modulus);
    }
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
    case Operation::at:
      text_ += "at(" + number_text(node.value);
      pending_.push_back({.lead = ")"});
      return pending_.push_back({&node.first.node(), sum, ", "});
    default:
      const int arguments = node.operation == Operation::table ? node.table().arguments()
                                                               : operand_count(node.operation);
      write_call(function_name(node), node.first.node(),
                 arguments == 2 ? &node.second.node() : nullptr);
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
