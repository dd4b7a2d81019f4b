#include "papers/burachik/family.hpp"

#include "papers/burachik/meshes.hpp"
#include "papers/burachik/recognition.hpp"

namespace ocbench::burachik {
namespace {

/// Table 1's gamma for the oscillator with bounds on its controls alone, and with one on a state.
constexpr double gamma_for_control_bounds = 0.6;
constexpr double gamma_for_state_bounds = 0.95;

SolverInfo describe(std::string name, std::string summary, double relaxation) {
  SolverInfo info;
  info.name = std::move(name);
  info.family = "burachik";
  info.summary = std::move(summary);
  info.paper = "R. S. Burachik, B. I. Caldwell and C. Y. Kaya, Douglas-Rachford Algorithm for "
               "Control- and State-constrained Optimal Control Problems";
  info.options = {
      choice_option("projector", {"orthogonal", "trapezoidal", "shooting"},
                    "onto the dynamics: orthogonal, with them integrated accurately or by the "
                    "trapezoidal rule, or the paper's Euler shooting (Algorithm 2)"),
      number_option("gamma", 0,
                    "the paper's 1/(1 + beta) for all variables; 0 chooses one for each variable "
                    "(0.6 with shooting; as published 0.6, or 0.95 if a state has a bound)",
                    0, 0.999999),
      number_option("relaxation", relaxation,
                    "multiplies each step: 1 is Douglas-Rachford and 2 is Peaceman-Rachford", 0.01,
                    2),
      number_option("epsilon", 0,
                    "stop when an iteration changes no value by more than this; 0 stops by the "
                    "tolerance, on the bounds and the duality gap"),
      when_published(
          std::int64_t{0},
          integer_option("anderson_memory", 3,
                         "past iterations that Anderson acceleration uses; 0 turns it off", 0, 50)),
      when_published(
          false,
          flag_option("active_set_finish", true,
                      "end a slow tail by solving on the active bounds (not with shooting)")),
      when_published(false, flag_option("coarse_start", true,
                                        "start a fixed mesh from the solution on a coarser one")),
  };
  info.takes.control_bounds = true;
  info.takes.state_bounds = true;
  info.takes.terminal_equalities = true;
  info.takes.free_initial_states = true;
  info.takes.tables = true;
  return info;
}

Settings read_settings(const Problem& problem, const Options& options) {
  Settings settings;
  settings.published = options.published;
  settings.gamma = options.number("gamma");
  if (settings.published && settings.gamma == 0) {
    settings.gamma =
        structure_of(problem).state_bounds ? gamma_for_state_bounds : gamma_for_control_bounds;
  }
  if (options.text("projector") == "trapezoidal") {
    settings.projector = ProjectorKind::trapezoidal;
  } else if (options.text("projector") == "shooting") {
    settings.projector = ProjectorKind::shooting;
    settings.gamma = settings.gamma > 0 ? settings.gamma : gamma_for_control_bounds;
  }
  settings.relaxation = options.number("relaxation");
  settings.epsilon = options.number("epsilon");
  settings.anderson_memory = static_cast<int>(options.integer("anderson_memory"));
  settings.active_set_finish = options.flag("active_set_finish");
  settings.coarse_start = options.flag("coarse_start");
  return settings;
}

class SplittingSolver final : public Solver {
public:
  using Solver::Solver;

  std::optional<std::string> refusal(const Problem& problem) const override {
    return why_not_linear_quadratic(problem);
  }

  Solution solve(const Problem& problem, const Request& request) const override {
    return solve_on_meshes(problem, request, read_settings(problem, request.options));
  }
};

} // namespace

Solvers solvers() {
  return {std::make_shared<SplittingSolver>(describe(
              "douglas-rachford",
              "Splitting between the dynamics and the bounds of a linear-quadratic problem", 1)),
          std::make_shared<SplittingSolver>(describe(
              "peaceman-rachford", "The same splitting by reflections, with no averaging", 2))};
}

} // namespace ocbench::burachik
