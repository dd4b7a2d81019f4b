#include "papers/bullock/second_variations.hpp"

#include <fmt/format.h>

#include "numerics/uniform_refinement.hpp"
#include "papers/bullock/extensions/finish.hpp"
#include "papers/bullock/extensions/neighbouring_extremals.hpp"

namespace ocbench::bullock {
namespace {

/// A cost below minus so many times its scale has diverged.
constexpr double diverged = 1e10;

SolverInfo describe() {
  SolverInfo info;
  info.name = "bullock";
  info.family = "bullock";
  info.summary = "second variations, with a test of sufficiency and a feedback law";
  info.paper = citation;
  info.options = {
      choice_option("sweep", {"auto", "free-end", "fixed-end", "general"},
                    "the backward sweep: the simplest that applies, or Case I, II or III"),
      number_option("weight", 0, "the first step-size weight W, which is added to Huu"),
      number_option("multiplier", 0,
                    "the first multiplier of each terminal constraint, in cost + multiplier * miss",
                    -infinity),
      choice_option("acceptance", {"listing", "text"},
                    "a run is good unless cost and constraint error both grow, as in the report's "
                    "program; or only if a constraint error falls, as in its text"),
      choice_option("forward_pass", {"text", "listing"},
                    "details of the forward integration: as in the report's text, or in its "
                    "program for Example D"),
      number_option("restart_margin", 0.1,
                    "how far past a conjugate point a run starts, as a part of the horizon", 0, 1),
      when_published(
          false,
          flag_option(
              "finish", true,
              "end with safeguarded sweeps that are exact on the mesh, which also take over if "
              "the report's iteration fails"))};
  info.takes.terminal_equalities = true;
  info.takes.parameters = true;
  info.takes.parameter_bounds = true;
  info.takes.free_initial_states = true;
  info.takes.tables = true;
  info.needs_control_curvature = true;
  info.takes_any_cost = true;
  info.max_iterations = 3000;
  info.max_evaluations = 20'000'000;
  return info;
}

/// One solve, over all its meshes.
class SecondVariationsRun {
public:
  SecondVariationsRun(const Problem& problem, const Options& options)
      : plant_(problem), options_(options) {}

  Solution solve(const Request& request) {
    const int n = plant_.states();
    const int q = plant_.constraints();
    Solution solution;
    if (sweep_case() != Case::general && sweep_case() != natural_case(n, q)) {
      solution.end(Status::unsupported,
                   fmt::format("sweep={} needs {} terminal constraints, and the problem has {}; "
                               "sweep=general takes any number",
                               options_.text("sweep"), sweep_case() == Case::free_end ? 0 : n, q));
      return solution;
    }
    Finish finish(plant_, settings(request), options_.number("multiplier"));
    solution = refine_uniformly(plant_.original(), request, [&](const Request& on_mesh) {
      return options_.flag("finish") ? finish.solve_on_mesh(on_mesh) : iterate_on_mesh(on_mesh);
    });
    solution.details.merge(finish.details());
    // A warm start marks one of a sequence of subproblems, whose neighbourhood is of no interest.
    if (request.warm_start == nullptr) {
      examine(request, solution);
    }
    return solution;
  }

private:
  /// Round-off swamps a sweep along a run that has diverged, so the guess stands in for one.
  void examine(const Request& request, Solution& solution) {
    if (solution.converged() ||
        solution.claimed_cost.value_or(0) > -diverged * plant_.cost_size(0)) {
      return examine_neighbourhood(plant_, solution);
    }
    Path guess = starting_path(plant_, request, default_steps, options_.number("multiplier"));
    plant_.simulate(guess);
    Solution start;
    plant_.report(guess, start);
    examine_neighbourhood(plant_, start);
    solution.details.merge(start.details);
    solution.message += start.message;
  }

  Case sweep_case() const {
    const std::string& name = options_.text("sweep");
    if (name == "auto") {
      return natural_case(plant_.states(), plant_.constraints());
    }
    if (name == "general") {
      return Case::general;
    }
    return name == "free-end" ? Case::free_end : Case::fixed_end;
  }

  IterationSettings settings(const Request& request) const {
    IterationSettings chosen{sweep_case(),
                             options_.text("acceptance") == "text" ? Acceptance::text
                                                                   : Acceptance::listing,
                             options_.number("weight"),
                             options_.number("restart_margin"),
                             request.tolerance,
                             options_.text("forward_pass") == "listing"};
    if (!options_.published) {
      chosen.multiplier_update = refit_multipliers(plant_, request.progress);
    }
    return chosen;
  }

  Solution iterate_on_mesh(const Request& request) {
    Path path = starting_path(plant_, request, request.steps.value_or(default_steps),
                              options_.number("multiplier"));
    Solution solution;
    iterate(plant_, settings(request), request.progress, path, solution);
    plant_.report(path, solution);
    return solution;
  }

  Plant plant_;
  const Options& options_;
};

class SecondVariations final : public Solver {
public:
  SecondVariations() : Solver(describe()) {}

  Solution solve(const Problem& problem, const Request& request) const override {
    return SecondVariationsRun(problem, request.options).solve(request);
  }
};

} // namespace

std::shared_ptr<const Solver> second_variations() { return std::make_shared<SecondVariations>(); }

} // namespace ocbench::bullock
