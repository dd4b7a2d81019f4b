#include "papers/bullock/second_variations.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "numerics/mesh.hpp"
#include "numerics/uniform_refinement.hpp"
#include "papers/bullock/discrete/nodal_controls.hpp"
#include "papers/bullock/neighbouring_extremals.hpp"
#include "papers/bullock/published/iteration.hpp"

namespace ocbench::bullock {
namespace {

/// Before a finish, the report's iteration has only to come near the answer.
constexpr int opening_steps = 100;
constexpr int opening_runs = 30;
constexpr double opening_tolerance = 1e-5;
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
      flag_option("finish", true,
                  "end with safeguarded sweeps that are exact on the mesh, which also take over if "
                  "the report's iteration fails")};
  info.takes.terminal_equalities = true;
  info.takes.parameters = true;
  info.takes.parameter_bounds = true;
  info.takes.free_initial_states = true;
  info.needs_control_curvature = true;
  info.takes_any_cost = true;
  info.max_iterations = 3000;
  info.max_evaluations = 20'000'000;
  return info;
}

/// One solve, over all its meshes.
class Run {
public:
  Run(const Problem& problem, const Options& options) : plant_(problem), options_(options) {}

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
    solution = refine_uniformly(plant_.original(), request, [&](const Request& on_mesh) {
      return options_.flag("finish") ? open_and_finish(on_mesh) : as_in_the_report(on_mesh);
    });
    solution.details.merge(opening_details_);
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
    Path guess = starting_path(request, opening_steps);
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

  IterationSettings settings(double tolerance) const {
    return {sweep_case(),
            options_.text("acceptance") == "text" ? Acceptance::text : Acceptance::listing,
            options_.number("weight"),
            options_.number("restart_margin"),
            tolerance,
            options_.text("forward_pass") == "listing"};
  }

  Path starting_path(const Request& request, int steps) const {
    Path path = plant_.starting_path(request, steps);
    if (request.warm_start == nullptr) {
      std::fill(path.multipliers.begin(), path.multipliers.end(), options_.number("multiplier"));
    }
    return path;
  }

  Solution as_in_the_report(const Request& request) {
    Path path = starting_path(request, request.steps.value_or(opening_steps));
    Solution solution;
    iterate(plant_, settings(request.tolerance), request.progress, path, solution);
    plant_.report(path, solution);
    return solution;
  }

  /// The report's iteration from the guess. Its acceptance rule guarantees nothing, so a path that
  /// it has not brought to a minimum is dropped.
  void open(const Request& request) {
    Path path = starting_path(request, opening_steps);
    IterationSettings brief = settings(opening_tolerance);
    brief.most_runs = opening_runs;
    iterate(plant_, brief, request.progress, path, opening_.emplace());
    plant_.report(path, *opening_);
    // It sees the control at the nodes alone, and may have left one that is wild between them.
    const double cost = path.cost;
    plant_.simulate(path);
    opened_ = opening_->converged() && std::abs(path.cost - cost) <= 0.01 * plant_.cost_size(cost);
    opening_details_ = opening_->details;
    opening_details_["report_iteration"] = opened_ ? "converged" : "dropped";
  }

  Solution open_and_finish(Request request) {
    if (request.warm_start == nullptr && !opening_) {
      open(request);
    }
    if (request.warm_start == nullptr &&
        (opened_ || (request.progress.exhausted() && opening_->claimed_cost))) {
      request.warm_start = &*opening_;
    }
    Path start = starting_path(request, request.steps.value_or(opening_steps));
    double stiffness = request.warm_start != nullptr ? warm_stiffness : cold_stiffness;
    for (int attempt = 1;; ++attempt, stiffness *= 10) {
      NodalControls controls(plant_, start);
      Solution solution;
      descend(controls, request.tolerance, stiffness, request.progress, solution);
      if (solution.status != Status::infeasible || attempt == most_attempts ||
          !plant_.back_off_bounds(controls.nominal, start)) {
        plant_.report(controls.nominal, solution);
        return solution;
      }
    }
  }

  Plant plant_;
  const Options& options_;
  std::optional<Solution> opening_;
  bool opened_ = false;
  Values opening_details_;
};

class SecondVariations final : public Solver {
public:
  SecondVariations() : Solver(describe()) {}

  Solution solve(const Problem& problem, const Request& request) const override {
    return Run(problem, request.options).solve(request);
  }
};

} // namespace

std::shared_ptr<const Solver> second_variations() { return std::make_shared<SecondVariations>(); }

} // namespace ocbench::bullock
