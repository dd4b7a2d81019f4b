#include "direct/transcription/interval_block.hpp"

#include <algorithm>

#include <ocbench/functions.hpp>

namespace ocbench::transcription {
namespace {

using Expressions = std::vector<Expression>;

constexpr double simpson_middle_weight = 2.0 / 3;
constexpr double bezier_point_weight = 1.0 / 3;

class IntervalWriter {
public:
  explicit IntervalWriter(Formulation& form)
      : form_(form), segment_(form.segment), n_(form.states), m_(form.controls),
        states_(to_expressions(symbols(SymbolKind::state, n_))),
        next_states_(to_expressions(symbols(SymbolKind::state, n_, n_))),
        controls_(to_expressions(symbols(SymbolKind::control, m_))),
        next_controls_(to_expressions(symbols(SymbolKind::control, m_, m_))), bulges_(m_) {
    for (const State& state : form.problem.states) {
      rates_.push_back(state.rate);
    }
    rates_.push_back(form.problem.running_cost);
    if (form.scheme == Scheme::hermite_simpson) {
      write_hermite_simpson();
    } else if (is_radau(form.scheme)) {
      write_radau();
    } else {
      write_low_order();
    }
  }

  Block block() const {
    auto variables = stage_variables(form_.problem);
    for (const auto& more :
         {symbols(SymbolKind::control, static_cast<int>(form_.inner_controls.size()), 2 * m_),
          symbols(SymbolKind::control, m_, m_),
          symbols(SymbolKind::state, static_cast<int>(form_.inner_states.size()), 2 * n_),
          symbols(SymbolKind::state, n_, n_)}) {
      variables.insert(variables.end(), more.begin(), more.end());
    }
    Expressions rows = defects_;
    rows.insert(rows.end(), inner_rows_.begin(), inner_rows_.end());
    return {variables, cost_, rows};
  }

private:
  struct Point {
    double position;
    Expressions states;
    Expressions controls;
  };

  Expressions at(const Expressions& expressions, const Point& point) const {
    return at_point(expressions, Expression::time() + point.position * step_, point.states,
                    point.controls);
  }

  Expression add_inner_control(int control, double position, double weight) {
    form_.inner_controls.push_back({n_ + control, position, weight});
    return Expression::control(2 * m_ + static_cast<int>(form_.inner_controls.size()) - 1);
  }

  /// An algebraic variable is a new unknown at each point.
  Expressions controls_at(double position, double weight) {
    Expressions controls;
    for (int i = 0; i < m_; ++i) {
      const Expression line = position == 0.5
                                  ? 0.5 * (controls_[i] + next_controls_[i])
                                  : (1 - position) * controls_[i] + position * next_controls_[i];
      controls.push_back(segment_.is_algebraic(i)
                             ? add_inner_control(i, position, weight)
                             : line + 2 * position * (1 - position) * bulges_[i]);
    }
    return controls;
  }

  void add_path_row(int index, const Point& point, double weight) {
    form_.inner_rows.push_back({segment_.columns() + index, point.position, weight});
    inner_rows_.push_back(at({form_.path[index].residual}, point)[0]);
  }

  // Between two nodes that keep a convex inequality in the controls alone, a linear control keeps
  // it too. It could not keep an equality at both places.
  bool holds_inside(int index) const {
    const auto& [residual, equality] = form_.path[index];
    if (equality) {
      return segment_.is_equation(index);
    }
    return form_.scheme == Scheme::radau ||
           std::ranges::any_of(symbols_in({residual}), [&](Symbol symbol) {
             return symbol.kind == SymbolKind::state ||
                    (symbol.kind == SymbolKind::control && segment_.is_algebraic(symbol.index));
           });
  }

  template <typename Integral>
  void add_defects(const Expressions& ends, const Integral& integral) {
    for (int i = 0; i < n_; ++i) {
      defects_.push_back((states_[i] - ends[i]) + integral(i));
    }
    cost_ = integral(n_);
  }

  void write_low_order() {
    const Expressions end = at(rates_, {1, next_states_, next_controls_});
    add_defects(next_states_, [&](int i) {
      return form_.scheme == Scheme::euler ? step_ * rates_[i] : 0.5 * step_ * (rates_[i] + end[i]);
    });
  }

  void write_hermite_simpson() {
    const Expressions end = at(rates_, {1, next_states_, next_controls_});
    Point midpoint{0.5, {}, controls_at(0.5, simpson_middle_weight)};
    for (int i = 0; i < n_; ++i) {
      midpoint.states.push_back(0.5 * (states_[i] + next_states_[i]) +
                                0.125 * step_ * (rates_[i] - end[i]));
      if (form_.problem.states[i].bounded()) {
        form_.inner_rows.push_back({i, 0.5, simpson_middle_weight});
        inner_rows_.push_back(midpoint.states[i]);
      }
    }
    const Expressions middle = at(rates_, midpoint);
    add_defects(next_states_,
                [&](int i) { return step_ * (1.0 / 6) * (rates_[i] + 4 * middle[i] + end[i]); });
    for (int i = 0; i < static_cast<int>(form_.path.size()); ++i) {
      if (holds_inside(i)) {
        add_path_row(i, midpoint, simpson_middle_weight);
      }
    }
  }

  /// Across a jump the Bézier points have no effect.
  void add_bezier_points() {
    for (int i = 0; i < m_; ++i) {
      if (!segment_.is_algebraic(i)) {
        bulges_[i] = add_inner_control(i, 0.5, bezier_point_weight) -
                     0.5 * (controls_[i] + next_controls_[i]);
        if (segment_.jump_length > 0) {
          bulges_[i] = bulges_[i] * if_less(step_, segment_.longest_jump(), 0, 1);
        }
      }
    }
  }

  void write_radau() {
    constexpr int last = radau::stages - 1;
    if (form_.scheme == Scheme::radau) {
      add_bezier_points();
    }
    std::vector<Point> points;
    for (int j = 0; j < last; ++j) {
      points.push_back({radau::nodes[j],
                        to_expressions(symbols(SymbolKind::state, n_, (2 + j) * n_)),
                        controls_at(radau::nodes[j], radau::weights[j])});
      for (int i = 0; i < n_; ++i) {
        form_.inner_states.push_back({i, radau::nodes[j], radau::weights[j]});
      }
    }
    points.push_back({1, next_states_, next_controls_});
    const Expressions slopes[] = {at(rates_, points[0]), at(rates_, points[1]),
                                  at(rates_, points[2])};
    for (int j = 0; j <= last; ++j) {
      const double* row = radau::matrix[j];
      add_defects(points[j].states, [&](int i) {
        return step_ * (row[0] * slopes[0][i] + row[1] * slopes[1][i] + row[2] * slopes[2][i]);
      });
    }
    for (int i = 0; i < static_cast<int>(form_.path.size()); ++i) {
      if (holds_inside(i)) {
        add_path_row(i, points[0], radau::weights[0]);
        add_path_row(i, points[1], radau::weights[1]);
      } else if (form_.scheme == Scheme::radau) {
        add_path_row(i, midpoint_of(points), simpson_middle_weight);
      }
    }
  }

  // A quadratic control has the freedom for one more equality than a straight one. Anywhere but in
  // the middle, that equality would make the control oscillate.
  Point midpoint_of(const std::vector<Point>& stages) const {
    std::vector<Point> points = stages;
    points.push_back({0, states_, controls_});
    Point midpoint{0.5, Expressions(n_), Expressions(m_)};
    for (const Point& point : points) {
      double weight = 1; // of Lagrange's interpolation
      for (const Point& other : points) {
        weight *= &other == &point ? 1 : (0.5 - other.position) / (point.position - other.position);
      }
      for (int i = 0; i < n_; ++i) {
        midpoint.states[i] = midpoint.states[i] + weight * point.states[i];
      }
      for (int i = 0; i < m_; ++i) {
        midpoint.controls[i] = midpoint.controls[i] + weight * point.controls[i];
      }
    }
    return midpoint;
  }

  Formulation& form_;
  const Segment& segment_;
  int n_;
  int m_;
  Expression step_ = Block::step();
  Expressions states_;
  Expressions next_states_;
  Expressions controls_;
  Expressions next_controls_;
  Expressions bulges_; ///< of each Bézier point from the middle of its control's chord
  Expressions rates_;  ///< and then the running cost
  Expressions defects_;
  Expressions inner_rows_;
  Expression cost_;
};

} // namespace

void formulate_interval(Formulation& form) { form.interval = IntervalWriter(form).block(); }

} // namespace ocbench::transcription
