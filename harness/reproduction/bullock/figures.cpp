#include "reproduction/bullock/figures.hpp"

#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "papers/bullock/published/backward_pass.hpp"
#include "records/reference.hpp"
#include "reproduction/curves.hpp"

namespace ocbench::bullock {
namespace {

constexpr const char* second_variations = "bullock";
constexpr const char* steepest_descent = "edge-gradient";

/// One of the report's runs.
struct Example {
  const ReportRun& run;
  Claim claim;

  const Solution& end() const { return run(claim); }
  const Solution& after(int iterations) const {
    Claim stopped = claim;
    stopped.at["iteration"] = std::int64_t{iterations};
    return run(stopped);
  }
};

/// The states, the control and the cost so far.
Panel trajectory_panel(const Example& example) {
  const Trajectory& answer = example.end().trajectory;
  const Problem problem = reference_problem(example.claim.problem);
  Plant plant(problem);
  Path path = plant.to_path(answer);
  Vector cost{0};
  for (int step = 0; step < path.steps; ++step) {
    plant.advance(path, step);
    cost.push_back(path.cost);
  }
  Panel panel{"", {"t"}, {"value"}, column_curves("x", answer.times, answer.states)};
  panel.curves.push_back(control_curve("u", answer));
  panel.curves.push_back({"J", answer.times, cost});
  return panel;
}

/// The sweep with W = 0 along a converged run.
ControlLaw final_law(const Example& example) {
  const Problem problem = reference_problem(example.claim.problem);
  Plant plant(problem);
  Path path = plant.to_path(example.end().trajectory);
  path.multipliers = example.end().terminal_multipliers;
  BackwardPass backward(plant, natural_case(plant.states(), plant.constraints()));
  ControlLaw law(plant, path.steps);
  law.riccati = Matrix(path.steps + 1, plant.states() * plant.states());
  if (!backward.integrate_costates(path) || backward.sweep(path, 0, law)) {
    throw std::runtime_error("the last sweep of " + example.claim.problem + " stops short");
  }
  return law;
}

Panel riccati_panel(const Example& example) {
  const Matrix p = final_law(example).riccati;
  const Vector& times = example.end().trajectory.times;
  return {"",
          {"t"},
          {"entry of P"},
          {{"p11", times, column_of(p, 0)},
           {"p12", times, column_of(p, 1)},
           {"p22", times, column_of(p, 3)}}};
}

/// The coefficients of (7.41). Over an open-loop end the gains are zero.
Panel feedback_panel(const Example& example) {
  const Trajectory& answer = example.end().trajectory;
  const Matrix gains = final_law(example).gains;
  Panel panel{"", {"t"}, {"coefficient"}, column_curves("c", answer.times, gains)};
  Curve offset = control_curve("c3", answer);
  for (int row = 0; row < answer.rows(); ++row) {
    offset.y[row] -= dot(gains[row], answer.states[row], gains.columns());
  }
  panel.curves.push_back(std::move(offset));
  return panel;
}

/// A curve for each iteration from `first` to `last`, in groups of one colour.
template <typename Draw>
Panel iteration_panel(Panel panel, const Example& example, int first, int last, int group,
                      Draw draw) {
  for (int iteration = first; iteration <= last; ++iteration) {
    const int from = iteration - (iteration - first) % group;
    const int to = std::min(from + group - 1, last);
    Curve curve = draw(example.after(iteration).trajectory);
    curve.name = from == to
                     ? fmt::format("iteration {}", from)
                     : fmt::format("iterations {} {} {}", from, to == from + 1 ? "and" : "to", to);
    panel.curves.push_back(std::move(curve));
  }
  return panel;
}

Panel control_iterations(const Example& example, int last, int group, const Example& optimal) {
  Panel panel = iteration_panel({"", {"t"}, {"u"}}, example, 1, last, group,
                                [](const Trajectory& run) { return control_curve("", run); });
  panel.curves.push_back(control_curve("optimal", optimal.end().trajectory, CurveStyle::dashed));
  return panel;
}

/// The wire of Example B, whose state is the depth.
Curve wire(const Trajectory& run) {
  Curve curve{"computed", run.times, column_of(run.states, 0)};
  for (double& depth : curve.y) {
    depth = -depth;
  }
  return curve;
}

/// (7.15) with the printed constants, and with xi and eta exchanged as those constants need.
Curve printed_cycloid() {
  constexpr double r = -0.8092445;
  constexpr double k = -0.6772854;
  Curve curve{"the report's cycloid", {}, {}, CurveStyle::points};
  for (const double v : uniform_mesh(-1.8087562, -2.5936165, 10)) {
    curve.x.push_back(r * (v - std::sin(v)) + k);
    curve.y.push_back(r * (1 - std::cos(v)) + 1);
  }
  return curve;
}

Panel convergence_panel(const Example& descent, const Example& newton) {
  // Each method is measured from the least cost under its own integrator and mesh.
  const double descent_least = built_in_optima().at(descent.claim.problem).cost;
  const double newton_least = newton.end().claimed_cost.value_or(0);
  const auto curve = [](const char* name, const Example& example, double least) {
    Curve errors = cost_curve(name, example.end(), example.after(0).claimed_cost.value_or(0), least,
                              CurveStyle::line_and_points);
    for (double& error : errors.y) {
      error = std::abs(error);
    }
    return errors;
  };
  return {"",
          {"iteration"},
          {"distance from the optimal cost", true},
          {curve("steepest descent", descent, descent_least),
           curve("second variations", newton, newton_least)}};
}

Panel phase_plane(const Example& example) {
  Panel panel = iteration_panel({"", {"x1"}, {"x2"}}, example, 0, 7, 1, [](const Trajectory& run) {
    return Curve{"", column_of(run.states, 0), column_of(run.states, 1)};
  });
  panel.curves.push_back({"the line x2 = 1 + x1", {-1.5, 1.25}, {-0.5, 2.25}, CurveStyle::dashed});
  return panel;
}

} // namespace

std::vector<Figure> draw_figures(const ReportRun& run) {
  const auto example = [&](const char* problem, const char* solver, Values at = {}) {
    return Example{run, {.problem = problem, .solver = solver, .at = std::move(at)}};
  };
  const Values from_one = {{"first_control", std::int64_t{1}}};
  const Example a = example("bullock-a", second_variations);
  const Example b = example("bullock-b", second_variations);
  const Example c = example("bullock-c", second_variations);
  const Example d = example("bullock-d", second_variations);
  const Example c_descent = example("bullock-c", steepest_descent, {{"steps", std::int64_t{200}}});
  const Trajectory& a_answer = a.end().trajectory;
  const Panel wire_axes{"", {"ξ"}, {"η"}};
  Panel sketch = wire_axes;
  sketch.curves = {wire(b.end().trajectory), printed_cycloid()};
  return {
      {"Figure 7.1",
       "Example A: the optimal states, control and cost so far.",
       "Example A",
       {trajectory_panel(a)}},
      {"Figure 7.2",
       "Example A: the controls of 14 iterations of steepest descent from u = 0.",
       "Example A by steepest descent",
       {control_iterations(example("bullock-a", steepest_descent), 14, 3, a)}},
      {"Figure 7.3",
       "Example A: the optimal costates.",
       "Example A",
       {{"", {"t"}, {"costate"}, column_curves("λ", a_answer.times, a_answer.costates)}}},
      {"Figure 7.4",
       "Example A: the solution of the Riccati equation. The optimal control is −p12 x1 − p22 x2.",
       "Example A",
       {riccati_panel(a)}},
      {"Figure 7.5",
       "Example B: the quickest wire, and points of the cycloid with the report's constants. The "
       "report's figure only illustrates the problem.",
       "Example B",
       {sketch}},
      {"Figure 7.6",
       "Example B: the wire at the start and after each iteration. The third covers the second.",
       "Example B",
       {iteration_panel(wire_axes, b, 0, 3, 1, wire)}},
      {"Figure 7.7",
       "Example C: the controls of 18 iterations of steepest descent from u = 0.",
       "Example C by steepest descent",
       {control_iterations(c_descent, 18, 3, c)}},
      {"Figure 7.8",
       "Example C: the controls of 12 iterations of second variations from u = 0, where the report "
       "needs 7. The first starts beyond a conjugate point, which leaves a jump.",
       "Example C",
       {control_iterations(c, 12, 2, c)}},
      {"Figure 7.9",
       "Example C: the controls of 18 iterations of steepest descent from u = 1.",
       "Example C by steepest descent",
       {control_iterations(example("bullock-c", steepest_descent, from_one), 18, 3, c)}},
      {"Figure 7.10",
       "Example C: the controls of 7 iterations of second variations from u = 1. Unlike the "
       "report's run, ours meets no conjugate point.",
       "Example C",
       {control_iterations(example("bullock-c", second_variations, from_one), 7, 1, c)}},
      {"Figure 7.11",
       "Example C: the optimal states, control and cost so far.",
       "Example C",
       {trajectory_panel(c)}},
      {"Figure 7.12",
       "Example C: the neighbouring-extremal law u = c1 x1 + c2 x2 + c3.",
       "Example C",
       {feedback_panel(c)}},
      {"Figure 7.13",
       "Example C from u = 0: how fast the two methods approach the optimal cost. That of second "
       "variations is its own last cost, on the report's step of 0.1.",
       "Example C",
       {convergence_panel(c_descent, c)}},
      {"Figure 7.14",
       "Example D: the path under u = 0 and after each of seven iterations. The third leaves the "
       "second only beyond the conjugate point.",
       "Example D table",
       {phase_plane(d)}},
      {"Figure 7.15",
       "Example D: the neighbouring-extremal law u = c1 x1 + c2 x2 + c3, which is open loop over "
       "the last tenth.",
       "Example D",
       {feedback_panel(d)}}};
}

} // namespace ocbench::bullock
