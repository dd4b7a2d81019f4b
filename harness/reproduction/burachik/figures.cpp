#include "reproduction/burachik/figures.hpp"

#include <algorithm>
#include <cmath>

#include "records/reference.hpp"
#include "reproduction/burachik/multipliers.hpp"
#include "reproduction/curves.hpp"

namespace ocbench::burachik {
namespace {

std::vector<Curve> multiplier_curves(const Problem& problem, const Trajectory& nodes) {
  return column_curves("μ", Vector(nodes.times.begin(), nodes.times.end() - 1),
                       lower_multipliers(problem, nodes));
}

/// Vertical lines, as high as a panel's curves, where the first state meets and leaves its floor.
void mark_active_interval(const Problem& problem, const Trajectory& nodes, Panel& panel) {
  Vector active;
  for (int k = 0; k < nodes.rows(); ++k) {
    if (nodes.states[k][0] <= problem.states[0].lower) {
      active.push_back(nodes.times[k]);
    }
  }
  double low = infinity;
  double high = -infinity;
  for (const Curve& curve : panel.curves) {
    low = std::min(low, *std::min_element(curve.y.begin(), curve.y.end()));
    high = std::max(high, *std::max_element(curve.y.begin(), curve.y.end()));
  }
  if (!active.empty()) {
    for (const double time : {active.front(), active.back()}) {
      panel.curves.push_back(
          {"x1 meets or leaves its bound", {time, time}, {low, high}, CurveStyle::dashed});
    }
  }
}

/// Each component has one colour in all four panels.
std::vector<Panel> solution_panels(const std::string& name, const Solution& solution) {
  const Problem problem = reference_problem(name);
  const Trajectory nodes = at_nodes(solution, false);
  const auto curves = [&](const Matrix& values) {
    Vector times = nodes.times;
    times.resize(values.rows());
    return column_curves("component ", times, values);
  };
  std::vector<Panel> panels = {
      {"Controls", {"t"}, {"u"}, curves(nodes.controls)},
      {"Costates", {"t"}, {"λ"}, curves(nodes.costates)},
      {"States", {"t"}, {"x"}, curves(nodes.states), {problem.states[0].lower}},
      {"Multipliers of the lower bounds",
       {"t"},
       {"μ²"},
       curves(lower_multipliers(problem, nodes))}};
  mark_active_interval(problem, nodes, panels[2]);
  mark_active_interval(problem, nodes, panels[3]);
  return panels;
}

Panel multiplier_panel(const Solution& splitting, const Solution& ipopt) {
  const Problem problem = reference_problem("burachik-pho-2");
  Panel panel{"", {"t"}, {"μ²"}};
  for (const bool from_ipopt : {false, true}) {
    for (Curve& curve :
         multiplier_curves(problem, at_nodes(from_ipopt ? ipopt : splitting, from_ipopt))) {
      curve.name += from_ipopt ? ", Ipopt" : ", Douglas-Rachford";
      curve.style = from_ipopt ? CurveStyle::dashed : CurveStyle::line;
      panel.curves.push_back(std::move(curve));
    }
  }
  return panel;
}

} // namespace

std::vector<Figure> draw_figures(const Solution& oscillator, const Solution& spring_mass,
                                 const Solution& oscillator_by_ipopt) {
  return {
      {"Figure 1",
       "The harmonic oscillator with x1 ≥ −0.025, after 200 Douglas-Rachford iterations on "
       "1,000 nodes. The multipliers are those of Eq. 34.",
       "Table 2", solution_panels("burachik-pho-2", oscillator)},
      {"Figure 2",
       "The spring-mass system with x1 ≥ −0.2, after 200 Douglas-Rachford iterations on 1,000 "
       "nodes. It starts from x3 = 0, which the paper's results fit, and not from the printed 1.",
       "Table 2", solution_panels("burachik-psm-2-as-run", spring_mass)},
      {"Figure 3",
       "The multipliers of the oscillator's lower bounds on 1,000 nodes, by Eq. 34. The paper "
       "cuts off Ipopt's spike, which it puts at 33; ours is lower and is shown whole.",
       "Section 5.3",
       {multiplier_panel(oscillator, oscillator_by_ipopt)}}};
}

} // namespace ocbench::burachik
