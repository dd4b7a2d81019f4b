// A switch acts where its argument crosses one of its levels. Between the breakpoints of the
// switches within that argument, it is smooth. An affine one is solved for, and any other is cut
// into monotone stretches and bisected.
#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_set>

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "expression/function.hpp"
#include "expression/graph.hpp"
#include "expression/interpolant.hpp"
#include "files/limits.hpp"
#include "model/switch_kinds.hpp"
#include "model/switches.hpp"

namespace ocbench {
namespace {

/// Samples of a nonlinear argument over the whole horizon, and the fewest between two breakpoints.
/// They are doubled until the turning points that they show stay the same. More of them miss
/// fewer narrow swings, and cost more.
constexpr double first_samples = 1024;
constexpr int least_samples = 8;
constexpr int most_samples = 1 << 22;

/// The values of its argument at which a switch acts.
struct Levels {
  const Vector* listed = nullptr; ///< sorted
  bool whole_numbers = false;     ///< if neither, zero alone
};

[[noreturn]] void fail_on_too_many() {
  throw InputError(fmt::format("the tables and conditions in t switch more often than the limit of "
                               "{} times within the horizon",
                               most_breakpoints));
}

template <class Visit>
void for_each_level(const Levels& levels, double a, double b, const Visit& visit) {
  const auto [low, high] = std::minmax(a, b);
  if (!std::isfinite(a) || !std::isfinite(b) || a == b) {
    return;
  }
  if (levels.listed != nullptr) {
    const Vector& list = *levels.listed;
    std::for_each(std::lower_bound(list.begin(), list.end(), low),
                  std::upper_bound(list.begin(), list.end(), high), visit);
  } else if (levels.whole_numbers) {
    if (high - low > most_breakpoints) {
      fail_on_too_many();
    }
    for (int i = 0; i <= std::floor(high) - std::ceil(low); ++i) {
      visit(std::ceil(low) + i);
    }
  } else if (low <= 0 && 0 <= high) {
    visit(0.0);
  }
}

/// Where a function leaves the sign that it has at `a`, to the last digit.
template <class Value>
double bisect(double a, double b, const Value& value) {
  const double first = value(a);
  for (double middle = (a + b) / 2; first != 0 && a < middle && middle < b; middle = (a + b) / 2) {
    (value(middle) * std::copysign(1.0, first) > 0 ? a : b) = middle;
  }
  return first == 0 ? a : b;
}

/// The crossings of one switch.
class CrossingSearch {
public:
  CrossingSearch(const Expression& argument, Levels levels, double horizon)
      : levels_(levels), horizon_(horizon) {
    const Symbol time{SymbolKind::time, 0};
    const Symbol inside{SymbolKind::auxiliary, 0};
    const Expression smooth = decided_at({argument}, to_expression(inside))[0];
    affine_ = degrees({smooth}, {SymbolKind::time})[0] <= 1;
    function_ = Function({time, inside}, {smooth, gradient(smooth, {time})[0]},
                         affine_ ? Backend::interpreter : Backend::fastest);
  }

  /// Adds those between two neighbouring breakpoints of the argument.
  void add(double from, double to, Vector& times) {
    inside_ = (from + to) / 2;
    const auto found = [&](double time) {
      if (times.size() >= 2 * most_breakpoints) {
        fail_on_too_many();
      }
      times.push_back(std::clamp(time, from, to));
    };
    if (affine_) {
      const Sample origin = at(0);
      for_each_level(levels_, at(from).value, at(to).value,
                     [&](double level) { found((level - origin.value) / origin.slope); });
      return;
    }
    const Vector ends = monotone_stretches(from, to);
    for (std::size_t i = 0; i + 1 < ends.size(); ++i) {
      const double last = at(ends[i + 1]).value;
      for_each_level(levels_, at(ends[i]).value, last, [&](double level) {
        found(last == level ? ends[i + 1] : bisect(ends[i], ends[i + 1], [&](double t) {
          return at(t).value - level;
        }));
      });
    }
  }

private:
  struct Sample {
    double value;
    double slope;
  };

  Sample at(double time) {
    const double inputs[] = {time, inside_};
    double outputs[2];
    function_(inputs, outputs);
    return {outputs[0], outputs[1]};
  }

  /// The samples and the turning points among them. Uneven spacing keeps a periodic argument from
  /// showing the same phase at every sample.
  Vector monotone_stretches(double from, double to) {
    constexpr double golden = 0.6180339887498949;
    int count = std::max(least_samples, static_cast<int>(first_samples * (to - from) / horizon_));
    for (int earlier_turns = -1;; count *= 2) {
      Vector ends{from};
      int turns = 0;
      double slope = at(from).slope;
      for (int i = 1; i <= count; ++i) {
        const double shift = 0.8 * (std::fmod(i * golden, 1.0) - 0.5);
        const double time = i == count ? to : from + (to - from) * (i + shift) / count;
        const double next_slope = at(time).slope;
        if (slope * next_slope < 0) {
          ends.push_back(bisect(ends.back(), time, [&](double t) { return at(t).slope; }));
          ++turns;
        }
        ends.push_back(time);
        slope = next_slope;
      }
      if (turns == earlier_turns || count >= most_samples) {
        return ends;
      }
      earlier_turns = turns;
    }
  }

  Levels levels_;
  double horizon_;
  bool affine_ = false;
  double inside_ = 0;
  Function function_;
};

class BreakpointSearch {
public:
  BreakpointSearch(const std::vector<Expression>& expressions, double from, double to)
      : graph_(expressions), from_(from), to_(to), cuts_(graph_.vertices.size()),
        rounding_(16 * std::numeric_limits<double>::epsilon() *
                      std::max(std::abs(from), std::abs(to)) +
                  1e-13 * (to - from)) {}

  std::vector<Breakpoint> run() {
    std::vector<Uses> uses;
    for (const auto& [operation, first, second, part] : graph_.vertices) {
      const Uses a = first < 0 ? Uses::nothing : uses[first];
      const Uses b = second < 0 ? Uses::nothing : uses[second];
      const auto vertex = static_cast<int>(uses.size());
      uses.push_back(uses_of(part, a, b));
      const ExpressionNode& node = part.node();
      if (operation == Operation::table) {
        const Interpolant& table = node.table();
        if (a == Uses::time) {
          search(vertex, node.first, {&table.axes[0].breaks}, table.jump_order());
        }
        if (b == Uses::time) {
          search(vertex, node.second, {&table.axes[1].breaks}, table.jump_order());
        }
      } else if (uses.back() == Uses::time) {
        search_operation(vertex, node);
      }
    }
    return merged();
  }

private:
  void search_operation(int vertex, const ExpressionNode& node) {
    switch (node.operation) {
    case Operation::less:
    case Operation::at_most:
      return search(vertex, node.first - node.second, {}, 0);
    case Operation::min:
    case Operation::max:
      return search(vertex, node.first - node.second, {}, 1);
    case Operation::sign:
      return search(vertex, node.first, {}, 0);
    case Operation::abs:
      return search(vertex, node.first, {}, 1);
    case Operation::floor:
    case Operation::ceil:
      return search(vertex, node.first, {.whole_numbers = true}, 0);
    case Operation::piece:
      return search(vertex, node.first, {&node.numbers()}, node.orders[0]);
    default:
      return;
    }
  }

  /// The ends, and the breakpoints of the switches within a vertex.
  Vector cuts_within(int vertex) const {
    Vector cuts{from_, to_};
    std::unordered_set<int> seen;
    for (std::vector<int> pending{vertex}; !pending.empty();) {
      const Graph::Vertex& next = graph_.vertices[pending.back()];
      pending.pop_back();
      for (const int operand : {next.first, next.second}) {
        if (operand >= 0 && seen.insert(operand).second) {
          cuts.insert(cuts.end(), cuts_[operand].begin(), cuts_[operand].end());
          pending.push_back(operand);
        }
      }
    }
    std::sort(cuts.begin(), cuts.end());
    return cuts;
  }

  void search(int vertex, const Expression& argument, Levels levels, JumpOrder order) {
    const Vector cuts = cuts_within(vertex);
    CrossingSearch crossings(argument, levels, to_ - from_);
    Vector times;
    for (std::size_t i = 0; i + 1 < cuts.size(); ++i) {
      if (cuts[i + 1] - cuts[i] > rounding_) {
        crossings.add(cuts[i], cuts[i + 1], times);
      }
    }
    for (const double time : times) {
      found_.push_back({time, order});
    }
    cuts_[vertex].insert(cuts_[vertex].end(), times.begin(), times.end());
    if (found_.size() > 2 * most_breakpoints) {
      found_ = merged();
    }
  }

  std::vector<Breakpoint> merged() {
    std::sort(found_.begin(), found_.end(),
              [](const Breakpoint& a, const Breakpoint& b) { return a.time < b.time; });
    std::vector<Breakpoint> distinct;
    for (const Breakpoint& point : found_) {
      if (!distinct.empty() && point.time - distinct.back().time <= rounding_) {
        distinct.back() = point.order < distinct.back().order ? point : distinct.back();
      } else if (point.time - from_ > rounding_ && to_ - point.time > rounding_) {
        distinct.push_back(point);
      }
    }
    if (distinct.size() > most_breakpoints) {
      fail_on_too_many();
    }
    return distinct;
  }

  Graph graph_;
  double from_;
  double to_;
  std::vector<Vector> cuts_; ///< the breakpoints of each vertex's own switch
  double rounding_;
  std::vector<Breakpoint> found_;
};

} // namespace

std::vector<Breakpoint> breakpoints(const std::vector<Expression>& expressions, double from,
                                    double to) {
  if (!(from < to) || !std::isfinite(to - from)) {
    return {};
  }
  return BreakpointSearch(expressions, from, to).run();
}

} // namespace ocbench
