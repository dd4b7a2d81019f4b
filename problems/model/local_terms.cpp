#include "model/local_terms.hpp"

#include <algorithm>
#include <unordered_map>

#include "expression/calculus.hpp"
#include "expression/fold.hpp"
#include "expression/print.hpp"
#include "files/limits.hpp"
#include "model/keys.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

using Expressions = std::vector<Expression>;

bool looks_elsewhere(const Expression& expression) {
  const Operation operation = expression.node().operation;
  return operation == Operation::initial || operation == Operation::at ||
         operation == Operation::integral;
}

bool is_state_or_control(const Expression& expression) {
  const auto symbol = as_symbol(expression);
  return symbol && (symbol->kind == SymbolKind::state || symbol->kind == SymbolKind::control);
}

/// The times at which an expression reads the states.
struct Reach {
  enum class Kind : std::uint8_t { nowhere, own_end, initial, inner, several };

  Kind kind = Kind::nowhere;
  double time = 0; ///< an inner one

  Reach with(const Reach& other) const {
    if (kind == Kind::nowhere || other.kind == Kind::nowhere) {
      return kind == Kind::nowhere ? other : *this;
    }
    return kind == other.kind && time == other.time ? *this : Reach{Kind::several};
  }
};

Reach reach_of(const Expressions& sides) {
  using Kind = Reach::Kind;
  Reach all;
  for (const Reach& one : fold<Reach>(sides, [](const Expression&part, Reach a, Reach b) -> Reach {
         switch (part.node().operation) {
         case Operation::initial:
           return {Kind::initial};
         case Operation::at:
           return {Kind::inner, part.node().value};
         case Operation::integral:
           return {Kind::several};
         default:
           return is_state_or_control(part) ? Reach{Kind::own_end} : a.with(b);
         }
       })) {
    all = all.with(one);
  }
  return all;
}

/// A cost as a sum of multiples, split as far as it has parts that look at other times.
std::vector<std::pair<double, Expression>> summands_of(const Expression& cost) {
  const Graph graph({cost});
  Vector weights(graph.vertices.size());
  weights[graph.roots[0]] = 1;
  std::vector<std::pair<double, Expression>> summands;
  for (std::size_t i = weights.size(); i-- > 0;) {
    const auto& [operation, first, second, part] = graph.vertices[i];
    const double weight = weights[i];
    if (weight == 0) {
      continue;
    }
    const bool splits = contains(part, has_other_times);
    const bool product = splits && operation == Operation::multiply;
    if (splits && (operation == Operation::add || operation == Operation::subtract)) {
      weights[first] += weight;
      weights[second] += operation == Operation::add ? weight : -weight;
    } else if (splits && operation == Operation::negate) {
      weights[first] -= weight;
    } else if (product && part.node().first.constant()) {
      weights[second] += weight * part.node().first.node().value;
    } else if (product && part.node().second.constant()) {
      weights[first] += weight * part.node().second.node().value;
    } else if (splits && operation == Operation::divide && part.node().second.constant()) {
      weights[first] += weight / part.node().second.node().value;
    } else {
      summands.emplace_back(weight, part);
    }
  }
  std::reverse(summands.begin(), summands.end());
  return summands;
}

class Mover {
public:
  Mover(const Problem& problem, const Expressions& boundaries)
      : problem_(problem), boundaries_(boundaries), printer_(problem),
        last_(static_cast<int>(boundaries.size()) - 2) {
    terms_.ends.resize(last_ + 1);
  }

  void place(int phase, const LocalTerms::Point& written) {
    key_ = phase == last_ ? "cost.terminal"
                          : "phases." + problem_.phases[phase].name + ".cost.terminal";
    for (const auto& [weight, summand] : summands_of(written.cost)) {
      if (summand.node().operation == Operation::integral) {
        terms_.running_cost = terms_.running_cost + weight * argument_of(summand);
      } else {
        Expressions sides{summand};
        LocalTerms::Point& point = move(phase, sides);
        point.cost = point.cost + weight * sides[0];
      }
    }
    for (KeyedRelation keyed : written.relations) {
      key_ = keyed.key;
      Expressions sides{keyed.relation.left, keyed.relation.right};
      LocalTerms::Point& point = move(phase, sides);
      keyed.relation = {sides[0], keyed.relation.comparison, sides[1]};
      point.relations.push_back(std::move(keyed));
    }
  }

  LocalTerms result() && { return std::move(terms_); }

private:
  /// Rewrites one term that stands at a phase's end, and returns the point where it now belongs.
  LocalTerms::Point& move(int phase, Expressions& sides) {
    unsigned contents = 0;
    for (const Expression& side : sides) {
      contents |= side.node().contents;
    }
    if ((contents & has_other_times) == 0) {
      return terms_.ends[phase];
    }
    const Reach reach = reach_of(sides);
    const bool coupled = reach.kind == Reach::Kind::several;
    // An integral, or a value at a time that may come later, is known only at the final time.
    const int end = (contents & (has_at | has_integral)) != 0 ? last_ : phase;
    sides = rewrite_outermost(sides, [&](const Expression& part) {
      if (looks_elsewhere(part)) {
        return coupled ? carried(part) : argument_of(part);
      }
      if (as_symbol(part) == Symbol{SymbolKind::time, 0}) {
        return boundaries_[phase + 1];
      }
      return end != phase && is_state_or_control(part) ? carried_from_end(phase, part) : part;
    });
    return coupled                              ? terms_.ends[end]
           : reach.kind == Reach::Kind::initial ? terms_.initial
                                                : terms_.inner[reach.time];
  }

  /// Applies a rule to the symbols and to the outermost `initial()`, `at()` and `integral()`.
  template <class Rule>
  static Expressions rewrite_outermost(const Expressions& expressions, const Rule& rule) {
    const Graph graph(expressions);
    std::vector<bool> outside(graph.vertices.size());
    for (const int root : graph.roots) {
      outside[root] = true;
    }
    for (std::size_t i = outside.size(); i-- > 0;) {
      const Graph::Vertex& vertex = graph.vertices[i];
      for (const int operand : {vertex.first, vertex.second}) {
        if (outside[i] && operand >= 0 && !looks_elsewhere(vertex.expression)) {
          outside[operand] = true;
        }
      }
    }
    Expressions values(graph.vertices.size());
    for (std::size_t i = 0; i < values.size(); ++i) {
      const auto& [operation, first, second, part] = graph.vertices[i];
      if (outside[i]) {
        values[i] = first < 0 || looks_elsewhere(part)
                        ? rule(part)
                        : with_operands(part, values[first], values[std::max(second, 0)]);
      }
    }
    Expressions results;
    for (const int root : graph.roots) {
      results.push_back(values[root]);
    }
    return results;
  }

  /// What `initial()`, `at()` or `integral()` is applied to. Only initial values, which are known
  /// all along, may stand within it.
  Expression argument_of(const Expression& call) {
    const Expression& argument = call.node().first;
    if (contains(argument, has_at | has_integral)) {
      throw ProblemError(key_, "at() and integral() cannot stand within initial(), at() or "
                               "integral(); give the inner one's value a parameter, and a terminal "
                               "constraint that makes them equal");
    }
    if (!contains(argument, has_initial)) {
      return argument;
    }
    if (call.node().operation == Operation::initial) {
      return fold<Expression>({argument}, [](const auto& part, const auto& a, const auto& b) {
        return looks_elsewhere(part) ? a : with_operands(part, a, b);
      })[0];
    }
    return rewrite_outermost({argument}, [&](const Expression& part) {
      return looks_elsewhere(part) ? carried(part) : part;
    })[0];
  }

  int add_state(const std::string& name) {
    const auto index = static_cast<int>(problem_.states.size() + terms_.added.size());
    if (index + problem_.controls.size() + problem_.parameters.size() >= most_variables) {
      throw ProblemError(key_, "each value that is carried from another time takes a variable, "
                               "and these are more than the limit of " +
                                   std::to_string(most_variables));
    }
    terms_.added.push_back({{{name}, 0, 0}, key_});
    return index;
  }

  Expression carried_from_end(int phase, const Expression& variable) {
    const auto [entry, added] = from_ends_.try_emplace({phase, variable.node().symbol});
    if (added) {
      const int index =
          add_state(printer_.text(variable) + " after " + problem_.phases[phase].name);
      terms_.ends[phase].stores[index] = variable;
      entry->second = Expression::state(index);
      take_scale(variable);
    }
    return entry->second;
  }

  /// An added state that holds a state's value is of that state's size.
  void take_scale(const Expression& value) {
    if (const auto symbol = as_symbol(value);
        symbol && symbol->kind == SymbolKind::state && symbol->index < problem_.state_count()) {
      terms_.added.back().state.scale = problem_.states[symbol->index].scale;
    }
  }

  /// The value of `initial()`, `at()` or `integral()`, as it is known at the final time.
  Expression carried(const Expression& call) {
    // Two calls that are written alike are one. The text of a shared part is its name, or is cut.
    const std::string text = printer_.text(call);
    for (auto [same, end] = carried_.equal_range(text); same != end; ++same) {
      const Graph both({same->second.first, call});
      if (both.roots[0] == both.roots[1]) {
        return same->second.second;
      }
    }
    Expression value = carry(call, excerpt(text));
    carried_.emplace(text, std::pair(call, value));
    return value;
  }

  Expression carry(const Expression& call, const std::string& name) {
    const Operation operation = call.node().operation;
    Expression argument = argument_of(call);
    if (operation == Operation::initial) {
      argument = with_known_start(argument);
      if (!depends_on(argument, SymbolKind::state) && !depends_on(argument, SymbolKind::control) &&
          !contains(argument, has_replaceable)) {
        return argument;
      }
    }
    const int index = add_state(name);
    State& state = terms_.added.back().state;
    if (operation == Operation::integral) {
      state.rate = argument;
      return Expression::state(index);
    }
    take_scale(argument);
    if (operation == Operation::at) {
      terms_.inner[call.node().value].stores[index] = argument;
    } else if (!depends_on(argument, SymbolKind::control)) {
      state.initial.reset();
      state.initial_expression = argument;
    } else if (const auto start = boundaries_[0].constant()) {
      terms_.inner[*start].stores[index] = argument;
    } else {
      throw ProblemError(key_, "with a free initial time, initial() of an algebraic variable "
                               "cannot be combined with values at other times");
    }
    return Expression::state(index);
  }

  Expression with_known_start(const Expression& argument) const {
    return substitute({argument}, [&](Symbol symbol) -> std::optional<Expression> {
      if (symbol.kind == SymbolKind::state) {
        const State& state = problem_.states[symbol.index];
        return state.initial ? Expression(*state.initial) : state.initial_expression;
      }
      return symbol.kind == SymbolKind::time ? std::optional(boundaries_[0]) : std::nullopt;
    })[0];
  }

  const Problem& problem_;
  const Expressions& boundaries_;
  Printer printer_;
  int last_;
  std::string key_; ///< of the term in hand
  LocalTerms terms_;
  std::unordered_multimap<std::string, std::pair<Expression, Expression>> carried_;
  std::map<std::pair<int, Symbol>, Expression> from_ends_;
};

} // namespace

LocalTerms local_terms(const Problem& problem, const std::vector<LocalTerms::Point>& ends,
                       const std::vector<Expression>& boundaries) {
  Mover mover(problem, boundaries);
  // The last phase comes first, so that the whole problem's constraints keep their order.
  for (auto phase = static_cast<int>(ends.size()) - 1; phase >= 0; --phase) {
    mover.place(phase, ends[phase]);
  }
  return std::move(mover).result();
}

} // namespace ocbench
