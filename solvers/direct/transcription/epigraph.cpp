#include "direct/transcription/epigraph.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include <fmt/core.h>

#include "direct/transcription/scaling.hpp"
#include "expression/graph.hpp"
#include "model/guess.hpp"
#include "numerics/mesh.hpp"
#include "numerics/replay_check.hpp"

namespace ocbench::transcription {
namespace {

/// Each is one more control, and the work grows with the cube of their number.
constexpr int most_kinks = 24;

/// What the problem would like of a subexpression's value.
struct Wish {
  bool lower = false;
  bool higher = false;
  bool in_rate = false; ///< which way is not known before the solve

  Wish reversed() const { return {higher, lower, in_rate}; }
  Wish either_way() const { return {lower || higher, lower || higher, in_rate}; }
  void add(const Wish& other) {
    *this = {lower || other.lower, higher || other.higher, in_rate || other.in_rate};
  }
};

/// The expressions that are rewritten together, since they may share a kink.
struct Group {
  std::vector<Expression*> places;
  std::vector<Wish> wishes;

  void add(Expression& place, const Wish& wish) {
    places.push_back(&place);
    wishes.push_back(wish);
  }

  Group(Expression& cost, std::vector<Relation>& relations) {
    add(cost, {.lower = true});
    for (Relation& relation : relations) {
      if (relation.comparison != Comparison::equal) {
        const bool at_most = relation.comparison == Comparison::at_most;
        add(relation.left, {at_most, !at_most});
        add(relation.right, {!at_most, at_most});
      }
    }
  }
};

/// A factor that is not a constant is taken as positive. The check of the answer catches the rest.
std::vector<Wish> wishes_in(const Graph& graph, const std::vector<Wish>& of_roots) {
  std::vector<Wish> wishes(graph.vertices.size());
  for (std::size_t i = 0; i < of_roots.size(); ++i) {
    wishes[graph.roots[i]].add(of_roots[i]);
  }
  const auto negative = [&](int i) {
    return graph.vertices[i].expression.constant().value_or(1) < 0;
  };
  for (std::size_t i = wishes.size(); i-- > 0;) {
    const auto& [operation, first, second, expression] = graph.vertices[i];
    const Wish wish = operation == Operation::abs ? wishes[i].either_way() : wishes[i];
    const bool scales = operation == Operation::multiply || operation == Operation::divide;
    if (first >= 0) {
      const bool reverses = operation == Operation::negate || (scales && negative(second));
      wishes[first].add(reverses ? wish.reversed() : wish);
    }
    if (second >= 0) {
      const bool reverses = (operation == Operation::subtract || operation == Operation::divide) !=
                            (scales && negative(first));
      wishes[second].add(reverses ? wish.reversed() : wish);
    }
  }
  return wishes;
}

std::vector<bool> sums_of_squares(const Graph& graph) {
  std::vector<bool> found;
  const auto number = [&](int i) { return graph.vertices[i].expression.constant().value_or(0); };
  for (const auto& [operation, first, second, expression] : graph.vertices) {
    const bool weighs = operation == Operation::multiply || operation == Operation::divide;
    found.push_back((operation == Operation::power && number(second) == 2) ||
                    (operation == Operation::add && found[first] && found[second]) ||
                    (weighs && found[first] && number(second) > 0) ||
                    (operation == Operation::multiply &&
                     (first == second || (number(first) > 0 && found[second]))));
  }
  return found;
}

class Lifter {
public:
  Lifter(const Problem& problem, bool in_rates) : original_(problem), result_(problem) {
    Group stage(result_.running_cost, result_.path);
    for (int i = 0; in_rates && i < problem.state_count(); ++i) {
      stage.add(result_.states[i].rate, {.in_rate = true});
    }
    rewrite(stage, false);
    rewrite(Group(result_.terminal_cost, result_.terminal), true);
  }

  /// How many kinks went, and from how many expressions.
  int changes() const { return changes_; }
  Problem take() { return std::move(result_); }

private:
  void rewrite(const Group& group, bool at_end) {
    std::vector<Expression> roots(group.places.size());
    std::transform(group.places.begin(), group.places.end(), roots.begin(),
                   [](const Expression* place) { return *place; });
    const Graph graph(roots);
    const auto wishes = wishes_in(graph, group.wishes);
    const auto squares = sums_of_squares(graph);
    std::vector<Expression> values;
    std::vector<Relation> holds;
    for (std::size_t i = 0; i < wishes.size(); ++i) {
      const auto& [operation, first, second, expression] = graph.vertices[i];
      const auto changed = [&](int j) {
        return j >= 0 && &values[j].node() != &graph.vertices[j].expression.node();
      };
      const Expression a = first >= 0 ? values[first] : 0;
      const Expression b = second >= 0 ? values[second] : 0;
      const bool is_kink = operation == Operation::abs || operation == Operation::max ||
                           operation == Operation::min ||
                           (operation == Operation::sqrt && squares[first]);
      if (is_kink && is_pressed(expression, wishes[i])) {
        values.push_back(stand_in(expression, at_end));
        hold(operation, values.back(), a, b, holds);
      } else {
        values.push_back(changed(first) || changed(second) ? apply(operation, a, b) : expression);
      }
    }
    for (std::size_t i = 0; i < roots.size(); ++i) {
      const int root = graph.roots[i];
      changes_ += &values[root].node() == &graph.vertices[root].expression.node() ? 0 : 1;
      *group.places[i] = values[root];
    }
    auto& relations = at_end ? result_.terminal : result_.path;
    relations.insert(relations.end(), holds.begin(), holds.end());
  }

  static bool is_pressed(const Expression& kink, Wish wish) {
    wish = kink.node().operation == Operation::min ? wish.reversed() : wish;
    const bool steered = depends_on(kink, SymbolKind::control);
    const bool unknown =
        steered || depends_on(kink, SymbolKind::state) || depends_on(kink, SymbolKind::parameter);
    return !wish.higher && (wish.lower ? unknown : wish.in_rate && steered);
  }

  static void hold(Operation operation, const Expression& s, const Expression& a,
                   const Expression& b, std::vector<Relation>& holds) {
    if (operation == Operation::sqrt) {
      // Unlike a <= s^2, this is convex, and as steep at the cone's tip as anywhere.
      holds.push_back({s, Comparison::at_least, a / s});
      return;
    }
    const auto side = operation == Operation::min ? Comparison::at_most : Comparison::at_least;
    holds.push_back({s, side, a});
    holds.push_back({s, side, operation == Operation::abs ? -a : b});
  }

  Expression stand_in(const Expression& kink, bool at_end) {
    const Operation operation = kink.node().operation;
    const double size = size_of(kink);
    auto& variables = at_end ? result_.parameters : result_.controls;
    variables.push_back({fmt::format("kink {}", ++changes_),
                         operation == Operation::sqrt ? 0 : -infinity, infinity,
                         operation == Operation::min ? -size : size, size});
    const int index = static_cast<int>(variables.size()) - 1;
    return at_end ? Expression::parameter(index) : Expression::control(index);
  }

  /// The largest that a kink gets when one variable leaves the middle of the guess by its scale.
  double size_of(const Expression& kink) {
    if (scales_.empty()) {
      const Problem unit = unit_problem_of(original_);
      guess_ = to_guess(guessed_trajectory(unit, uniform_mesh(0, 1, 2)));
      scales_ = Scaler(unit).from_guess(guess_).variables;
    }
    const auto variables = stage_variables(original_);
    const double end = final_time_at(original_, guessed_parameters(original_));
    double size = 0;
    for (const Symbol moved : symbols_in({kink})) {
      for (const double sign : {-1, 1}) {
        const double value = evaluate({kink}, [&](Symbol symbol) {
          const auto j = std::find(variables.begin(), variables.end(), symbol) - variables.begin();
          return symbol.kind == SymbolKind::time
                     ? (original_.initial_time + end) / 2
                     : guess_.values[1][j] + (symbol == moved ? sign * scales_[j] : 0);
        })[0];
        size = std::isfinite(value) ? std::max(size, std::abs(value)) : size;
      }
    }
    return size > 0 ? size : 1;
  }

  const Problem& original_;
  Problem result_;
  int changes_ = 0;
  Extremal guess_;
  Vector scales_;
};

Matrix columns_of(const Matrix& values, const std::vector<int>& kept) {
  Matrix result(values.rows(), static_cast<int>(kept.size()));
  for (int row = 0; row < values.rows(); ++row) {
    std::transform(kept.begin(), kept.end(), result[row], [&](int j) { return values[row][j]; });
  }
  return result;
}

/// The columns of the path constraints are the last, in order.
Table own_multipliers(const Problem& problem, const Table& table) {
  Table result;
  std::vector<int> kept;
  const std::string first_added = fmt::format("path_{}", problem.path.size());
  for (std::size_t j = 0; j < table.columns.size() && table.columns[j] != first_added; ++j) {
    if (!table.columns[j].starts_with("lower_kink ")) {
      kept.push_back(static_cast<int>(j));
      result.columns.push_back(table.columns[j]);
    }
  }
  result.values = columns_of(table.values, kept);
  return result;
}

} // namespace

std::vector<Problem> epigraph_forms(const Problem& problem) {
  std::vector<Problem> forms;
  int changes = 0;
  for (const bool in_rates : {false, true}) {
    Lifter lifter(problem, in_rates);
    Problem form = lifter.take();
    const int added = form.control_count() - problem.control_count();
    if (std::exchange(changes, lifter.changes()) < lifter.changes() && added <= most_kinks) {
      forms.insert(forms.begin(), std::move(form));
    }
  }
  return forms;
}

bool leave_epigraph_form(const Problem& problem, double tolerance, Solution& solution) {
  Trajectory& answer = solution.trajectory;
  std::vector<int> controls(problem.controls.size());
  std::iota(controls.begin(), controls.end(), 0);
  answer.controls = columns_of(answer.controls, controls);
  answer.parameters.resize(problem.parameters.size());
  solution.terminal_multipliers.resize(terminal_constraints(problem).size());
  Table& multipliers = solution.tables["multipliers"];
  multipliers = own_multipliers(problem, multipliers);
  solution.details["epigraph"] = true;

  const ReplayCheck::Estimate replay = ReplayCheck(problem)(answer);
  const double claimed = solution.claimed_cost.value_or(infinity);
  return replay.constraint_error() <= tolerance &&
         std::abs(replay.cost - claimed) <=
             tolerance * std::max(std::abs(replay.cost), problem.cost_scale);
}

} // namespace ocbench::transcription
