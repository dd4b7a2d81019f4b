#include "direct/transcription/epigraph.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "direct/transcription/kinks.hpp"
#include "direct/transcription/scaling.hpp"
#include "direct/transcription/starts.hpp"
#include "expression/graph.hpp"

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
  Lifter(Problem& problem, const Probe& probe, bool in_rates) : result_(problem), probe_(probe) {
    Group stage(result_.running_cost, result_.path);
    for (int i = 0; in_rates && i < problem.state_count(); ++i) {
      stage.add(result_.states[i].rate, {.in_rate = true});
    }
    rewrite(stage, false);
    rewrite(Group(result_.terminal_cost, result_.terminal), true);
  }

  /// How many kinks went, and from how many expressions.
  int changes() const { return changes_; }

private:
  void rewrite(const Group& group, bool at_end) {
    std::vector<Expression> roots(group.places.size());
    std::transform(group.places.begin(), group.places.end(), roots.begin(),
                   [](const Expression* place) { return *place; });
    const Graph graph(with_explicit_kinks(roots, probe_));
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
        values.push_back(changed(first) || changed(second) ? reapply(expression.node(), a, b)
                                                           : expression);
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
  double size_of(const Expression& kink) const {
    double size = 0;
    for (const Vector& value : probe_.around({kink}, {1})) {
      size = std::isfinite(value[0]) ? std::max(size, std::abs(value[0])) : size;
    }
    return size > 0 ? size : 1;
  }

  Problem& result_;
  const Probe& probe_;
  int changes_ = 0;
};

/// Gives each stand-in a quantity of its own.
void number_stand_ins(Segment& lifted, const Segment& original, int& quantity_count) {
  for (int column = original.width(); column < lifted.width(); ++column) {
    lifted.quantities.insert(lifted.quantities.begin() + column, quantity_count++);
  }
  while (static_cast<int>(lifted.quantities.size()) < lifted.columns()) {
    lifted.quantities.push_back(quantity_count++);
  }
}

} // namespace

std::vector<SegmentedProblem> epigraph_forms(const SegmentedProblem& problem) {
  const Extremal guess = guessed_start(problem, uniform_meshes(problem, 2, 2));
  const Scales scales = Scaler(problem).from_guess(guess);
  std::vector<SegmentedProblem> forms;
  int earlier_changes = 0;
  for (const bool in_rates : {false, true}) {
    SegmentedProblem form = problem;
    int changes = 0;
    int most_added = 0;
    for (std::size_t s = 0; s < form.segments.size(); ++s) {
      Segment& lifted = form.segments[s];
      const Segment& original = problem.segments[s];
      const double* middle = guess.arcs[s].values[guess.arcs[s].steps() / 2];
      changes +=
          Lifter(lifted.problem, Probe(original, middle, scales.segments[s].variables), in_rates)
              .changes();
      number_stand_ins(lifted, original, form.quantity_count);
      most_added = std::max(most_added, lifted.width() - original.width());
    }
    if (std::exchange(earlier_changes, changes) < changes && most_added <= most_kinks) {
      forms.insert(forms.begin(), std::move(form));
    }
  }
  return forms;
}

Extremal without_stand_ins(const SegmentedProblem& problem, const SegmentedProblem& form,
                           Extremal extremal) {
  for (std::size_t s = 0; s < problem.segments.size(); ++s) {
    const Segment& own = problem.segments[s];
    const Segment& lifted = form.segments[s];
    // Each row keeps the problem's own controls, parameters and then path constraints.
    const auto keep = [&](const Matrix& all, int relations) {
      Matrix kept(all.rows(), own.columns() + relations);
      for (int k = 0; k < all.rows(); ++k) {
        double* next = std::copy_n(all[k], own.width(), kept[k]);
        next = std::copy_n(all[k] + lifted.width(), own.problem.parameter_count(), next);
        std::copy_n(all[k] + lifted.columns(), relations, next);
      }
      return kept;
    };
    Arc& arc = extremal.arcs[s];
    arc.values = keep(arc.values, 0);
    arc.densities = keep(arc.densities, static_cast<int>(own.problem.path.size()));
    arc.bends = {};
  }
  extremal.quadratic_controls = false;
  return extremal;
}

} // namespace ocbench::transcription
