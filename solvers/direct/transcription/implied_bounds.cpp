#include "direct/transcription/implied_bounds.hpp"

#include <algorithm>
#include <cmath>

#include "expression/graph.hpp"
#include "model/switches.hpp"

namespace ocbench::transcription {
namespace {

struct Range {
  double least = -infinity;
  double most = infinity;
};

Range product_range(const Range& a, const Range& b) {
  const auto times = [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; };
  const auto [least, most] = std::minmax({times(a.least, b.least), times(a.least, b.most),
                                          times(a.most, b.least), times(a.most, b.most)});
  return {least, most};
}

Range power_range(const Range& base, const Range& exponent) {
  if (base.least == 0 && base.most == 0 && exponent.least > 0) {
    return base;
  }
  const bool even = exponent.least == exponent.most && std::fmod(exponent.least, 2) == 0;
  return base.least >= 0 || even ? Range{0, infinity} : Range{};
}

/// Holds all of an operation's finite values, and is only as tight as a sign needs.
Range range_after(Operation operation, const Range& a, const Range& b) {
  switch (operation) {
  case Operation::negate:
    return {-a.most, -a.least};
  case Operation::add:
    return {a.least + b.least, a.most + b.most};
  case Operation::subtract:
    return {a.least - b.most, a.most - b.least};
  case Operation::multiply:
    return product_range(a, b);
  case Operation::divide:
    return product_range(a, b.least >= 0 && b.most > 0 ? Range{1 / b.most, 1 / std::abs(b.least)}
                                                       : Range{});
  case Operation::power:
    return power_range(a, b);
  case Operation::sqrt:
    return power_range({std::max(a.least, 0.0), a.most}, {0.5, 0.5});
  case Operation::abs:
    return {0, std::max(a.most, -a.least)};
  case Operation::sin:
  case Operation::cos:
    return {-1, 1};
  case Operation::exp:
  case Operation::tanh:
  case Operation::atan:
  case Operation::min:
  case Operation::max:
    return {compute(operation, a.least, b.least), compute(operation, a.most, b.most)};
  default:
    return {};
  }
}

/// The least value of an expression where all is within its bounds, and `zero` is zero.
double least_value(const Segment& segment, const Expression& whole, std::optional<Symbol> zero) {
  const auto range_of = [&](Symbol symbol) -> Range {
    if (symbol.kind == SymbolKind::time) {
      return {0, segment.span()};
    }
    const Variable& variable = segment.variable(segment.column_of(symbol));
    return symbol == zero ? Range{0, 0} : Range{variable.lower, variable.upper};
  };
  const Graph graph({whole});
  std::vector<Range> ranges;
  for (const auto& [operation, first, second, expression] : graph.vertices) {
    if (const auto value = expression.constant()) {
      ranges.push_back({*value, *value});
    } else if (const auto symbol = as_symbol(expression)) {
      ranges.push_back(range_of(*symbol));
    } else {
      ranges.push_back(range_after(operation, ranges[first], ranges[std::max(second, 0)]));
    }
  }
  return ranges[graph.roots[0]].least;
}

/// Whether a state starts each segment at zero or above, and has no negative rate at zero.
bool is_kept_from_below(const std::vector<Segment>& segments, int state) {
  const Symbol symbol{SymbolKind::state, state};
  for (std::size_t s = 0; s < segments.size(); ++s) {
    const Segment& segment = segments[s];
    const State& own = segment.problem.states[state];
    const auto link = std::ranges::find(segment.links, symbol, &Segment::Link::target);
    const double start = link != segment.links.end() ? least_value(segments[s - 1], link->value, {})
                                                     : own.initial.value_or(-1);
    if (!(start >= 0 && own.upper > 0 && least_value(segment, own.rate, symbol) >= 0)) {
      return false;
    }
  }
  return true;
}

/// The variables that must not be negative for the model to be finite: those under a root or a
/// logarithm, and states that start above zero and that something is divided by.
std::vector<Symbol> kept_by_domain(const Segment& segment, const Segment& first) {
  const std::vector<Expression> expressions = stage_expressions(segment.problem);
  const Graph graph(expressions);
  std::vector<Symbol> found;
  for (const auto& [operation, a, b, expression] : graph.vertices) {
    if (operation == Operation::when_true) {
      return {}; // A branch that is not taken need not be finite.
    }
    const double exponent =
        operation == Operation::power ? graph.vertices[b].expression.constant().value_or(0) : 0;
    const bool is_pole = operation == Operation::divide || exponent < 0;
    const bool is_root = operation == Operation::sqrt || operation == Operation::log ||
                         operation == Operation::log10 || exponent != std::floor(exponent);
    if (!is_pole && !is_root) {
      continue;
    }
    const auto symbol =
        as_symbol(graph.vertices[operation == Operation::divide ? b : a].expression);
    if (symbol && symbol->kind != SymbolKind::time &&
        (is_root || (symbol->kind == SymbolKind::state && &segment == &first &&
                     first.problem.states[symbol->index].initial.value_or(0) > 0))) {
      found.push_back(*symbol);
    }
  }
  return found;
}

bool bound_by_domain(std::vector<Segment>& segments) {
  bool changed = false;
  for (Segment& segment : segments) {
    Problem& problem = segment.problem;
    for (const auto [kind, index] : kept_by_domain(segment, segments[0])) {
      Variable& variable = kind == SymbolKind::state     ? problem.states[index]
                           : kind == SymbolKind::control ? problem.controls[index]
                                                         : problem.parameters[index];
      if (variable.lower < 0 && variable.upper > 0) {
        variable.lower = 0;
        changed = true;
      }
    }
  }
  return changed;
}

} // namespace

// All the candidates are bounded at first, since one may be kept from zero only while others are.
std::optional<SegmentedProblem> with_implied_bounds(SegmentedProblem problem) {
  const bool by_domain = bound_by_domain(problem.segments);
  SegmentedProblem bounded = problem;
  const auto set_bound = [&](int state, double least) {
    bool changed = false;
    for (std::size_t s = 0; s < problem.segments.size(); ++s) {
      const double stated = problem.segments[s].problem.states[state].lower;
      bounded.segments[s].problem.states[state].lower = std::max(stated, least);
      changed = changed || stated < least;
    }
    return changed;
  };
  std::vector<int> added;
  for (int i = 0; i < problem.shared().state_count(); ++i) {
    if (problem.segments[0].problem.states[i].initial.value_or(-1) >= 0 && set_bound(i, 0)) {
      added.push_back(i);
    }
  }
  for (auto next = added.begin(); next != added.end();) {
    if (is_kept_from_below(bounded.segments, *next)) {
      ++next;
    } else {
      set_bound(*next, -infinity);
      added.erase(next);
      next = added.begin();
    }
  }
  return added.empty() && !by_domain ? std::nullopt : std::optional(std::move(bounded));
}

} // namespace ocbench::transcription
