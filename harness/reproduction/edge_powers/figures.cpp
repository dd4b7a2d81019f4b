#include "reproduction/edge_powers/figures.hpp"

#include <fmt/format.h>

#include <ocbench/solve.hpp>

#include "records/reference.hpp"
#include "reproduction/curves.hpp"
#include "reproduction/edge_powers/controls.hpp"

namespace ocbench::edge_powers {
namespace {

struct NamedMethod {
  const char* solver;
  const char* name;
};

/// The paper illustrates these three, and does not say which of its conjugate gradient methods.
constexpr NamedMethod gradient{"edge-gradient", "gradient"};
constexpr NamedMethod conjugate{"edge-cg1", "conjugate gradient 1"};
constexpr NamedMethod broyden{"edge-broyden", "Broyden"};

Panel control_panel(std::vector<Curve> curves, std::string title = {}) {
  return {std::move(title), {"t"}, {"u"}, std::move(curves)};
}

/// The figures of Problem 6.1 or 6.2.
struct SingularExample {
  const FigureRuns& runs;
  std::string problem;
  std::string number;
  std::string table;
  Curve optimal;

  Figure start(int figure) const {
    return {fmt::format("Figure {}", figure),
            fmt::format("Problem {}: the optimal control that the paper states, and the control "
                        "from which our runs start. The paper's text does not give its own start.",
                        number),
            "Problem " + number,
            {control_panel({optimal, control_curve("start", first().trajectory)})}};
  }

  Figure costs(int figure) const {
    const double least = runs.minimum(problem).claimed_cost.value_or(0);
    const double first_cost = first().claimed_cost.value_or(0);
    Panel whole{"Cost", {"iteration"}, {"penalised cost"}};
    Panel excess{"Cost above the minimum", {"iteration"}, {"excess cost", true}};
    for (const NamedMethod& method : {gradient, conjugate, broyden}) {
      const Solution& solution = runs.stopped(problem, method.solver, {});
      excess.curves.push_back(cost_curve(method.name, solution, first_cost, least));
      // The first step removes most of the penalty, and would flatten all that follows.
      Curve curve = cost_curve(method.name, solution, first_cost, 0);
      curve.x.erase(curve.x.begin(), curve.x.begin() + 2);
      curve.y.erase(curve.y.begin(), curve.y.begin() + 2);
      whole.curves.push_back(std::move(curve));
    }
    return {fmt::format("Figure {}", figure),
            fmt::format("Problem {}: the penalised cost from the second iteration to the count in "
                        "{}. We add the second panel, on a logarithmic scale.",
                        number, table),
            table,
            {whole, excess}};
  }

  Figure control(int figure, const NamedMethod& method) const {
    const Solution& solution = runs.stopped(problem, method.solver, {});
    return {fmt::format("Figure {}", figure),
            fmt::format("Problem {}: the control of the {} method after {} iterations. We add the "
                        "minimiser of the penalised cost, which is what the method approaches.",
                        number, method.name, solution.iterations),
            table,
            {control_panel({control_curve(method.name, solution.trajectory), optimal,
                            control_curve("penalised minimum", runs.minimum(problem).trajectory,
                                          CurveStyle::dashed)})}};
  }

  const Solution& first() const { return runs.stopped(problem, gradient.solver, 0); }
};

std::vector<Curve> controls_of_all_methods(const FigureRuns& runs) {
  std::vector<Curve> curves;
  for (const NamedMethod& method :
       {gradient, conjugate, NamedMethod{"edge-cg2", "conjugate gradient 2"},
        NamedMethod{"edge-davidon", "Davidon"}, NamedMethod{"edge-projected", "projected gradient"},
        broyden}) {
    curves.push_back(
        control_curve(method.name, runs.stopped("edge-6-3", method.solver, {}).trajectory));
  }
  return curves;
}

} // namespace

std::vector<Figure> draw_figures(const FigureRuns& runs) {
  const SingularExample first{
      runs, "edge-6-1", "6.1", "Table 2",
      control_curve("optimal", replay_printed_control(reference_problem("edge-6-1")).trajectory,
                    CurveStyle::dashed)};
  const SingularExample second{
      runs, "edge-6-2", "6.2", "Table 3",
      Curve{"optimal", {0, 1, 1, 1.5, 1.5, 2}, {-1, -1, 0, 0, 1, 1}, CurveStyle::dashed}};
  const Trajectory bang_bang =
      solve(reference_problem("edge-6-3"), "bullock-switching").solution.trajectory;
  const Trajectory& one_step = runs.stopped("edge-6-3", gradient.solver, 1).trajectory;
  return {first.start(5),
          first.costs(6),
          first.control(7, gradient),
          first.control(8, conjugate),
          first.control(9, broyden),
          second.start(10),
          second.control(11, broyden),
          second.control(12, gradient),
          second.control(13, conjugate),
          second.costs(14),
          {"Figure 15",
           "Problem 6.3: the optimal control, with its seven switches found by Newton's method.",
           "Problem 6.3",
           {control_panel({control_curve("", bang_bang)})}},
          {"Figure 16",
           "Problem 6.3: the control after the first iteration, which is the same for all methods, "
           "and those of the six methods after up to 20, which coincide to the eye.",
           "Problem 6.3",
           {control_panel({control_curve("all methods", one_step)}, "After one iteration"),
            control_panel(controls_of_all_methods(runs), "At the end")}}};
}

} // namespace ocbench::edge_powers
