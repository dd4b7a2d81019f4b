#include "transcription/direct_method.hpp"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include <fmt/core.h>

#include "numerics/mesh.hpp"
#include "transcription/refinement.hpp"
#include "transcription/scaling.hpp"
#include "transcription/starts.hpp"

namespace ocbench::transcription {
namespace {

constexpr int most_rounds = 40;
constexpr int iterations_per_solve = 300;

/// One way to get a first solution.
struct Attempt {
  Start start;
  int mesh_factor;
  /// Go by way of the trapezoid rule, which evaluates the model only at the nodes and is far less
  /// nonlinear at a rough guess.
  bool trapezoid_first;
  double barrier;
};

constexpr Attempt attempts[] = {
    {Start::guessed, 1, false, 0.1},   {Start::guessed, 1, true, 1e-3},
    {Start::simulated, 1, false, 0.1}, {Start::guessed, 4, false, 1},
    {Start::disturbed, 1, true, 0.1},  {Start::disturbed, 1, true, 0.1},
    {Start::disturbed, 1, true, 0.1},  {Start::simulated, 8, true, 1e-2}};

/// A discrete problem, and how its solve ended.
struct Round {
  std::unique_ptr<StagedProgram> program;
  PrimalDual point;
  Extremal extremal;
  Solution ending;
};

class DirectMethod {
public:
  DirectMethod(const Problem& problem, const Request& request, const ProgramSolver& solve)
      : problem_(problem), request_(request), solve_(solve), unit_(unit_problem_of(problem)),
        form_(unit_, chosen_scheme(request.options)), scaler_(unit_),
        first_steps_(static_cast<int>(request.options.integer("initial_steps"))),
        feasibility_(1e-2 * request.tolerance) {}

  Solution run() {
    const Extremal guess = first_guess();
    guessed_scales_ = scaler_.from_guess(guess);
    Solution result;
    write_answer(problem_, guess, result);
    if (const auto conflict = conflict_at_ends(form_, guessed_scales_, request_.tolerance)) {
      result.end(Status::infeasible, *conflict);
      return result;
    }
    bool was_finite = true;
    for (int index = 0; index < static_cast<int>(std::size(attempts)); ++index) {
      // A guess at which the model is not finite is the author's to mend, unless only the states
      // that were left to the solver, or the midpoints, are to blame.
      if (!was_finite && !keeps_guesses(attempts[index])) {
        continue;
      }
      Round round = attempt(index, guess);
      const bool started = round.ending.converged();
      Solution solution = started && !request_.steps ? refine(std::move(round)) : answer(round);
      was_finite = index > 0 ? was_finite : solution.status != Status::non_finite;
      if (solution.converged() || solution.details.count("mesh_limit") > 0) {
        solution.details["starts"] = std::int64_t{index + 1};
        return solution;
      }
      if (index == 0 || (started && !result.details.count("meshes")) ||
          (solution.status == Status::infeasible && !result.details.count("meshes"))) {
        result = std::move(solution);
      }
      if (request_.progress.stops(result)) {
        break;
      }
    }
    return result;
  }

private:
  Extremal first_guess() {
    if (request_.warm_start != nullptr && !request_.warm_start->trajectory.empty()) {
      return to_guess(request_.warm_start->trajectory);
    }
    return starting_guess(unit_, uniform_mesh(0, 1, request_.steps.value_or(first_steps_)),
                          Start::guessed, {}, 0);
  }

  bool keeps_guesses(const Attempt& way) const {
    const auto guessed = [](const State& state) { return state.guess.has_value(); };
    return way.start == Start::guessed ||
           (way.start == Start::simulated &&
            std::none_of(unit_.states.begin(), unit_.states.end(), guessed));
  }

  Round solve_on(Formulation& form, const Vector& mesh, const Scales& scales, const Extremal& from,
                 const Matrix& rates, Goal goal) {
    goal.optimality = 1e-2 * request_.tolerance;
    goal.feasibility = feasibility_;
    Round round{std::make_unique<StagedProgram>(form, mesh, scales, 1e-4 * request_.tolerance)};
    round.point = to_point(*round.program, from, rates);
    const auto before = request_.progress.iterations();
    {
      const Progress::Allowance allowance(request_.progress, iterations_per_solve);
      round.ending = solve_(*round.program, goal, request_.progress, round.point);
    }
    if (round.ending.status == Status::iteration_limit && !request_.progress.stops(round.ending)) {
      round.ending.end(Status::iteration_limit,
                       fmt::format("not converged in {} iterations on a mesh of {} steps",
                                   iterations_per_solve, mesh.size() - 1));
    }
    if (getenv("RT"))
      fprintf(stderr, "  solve N=%d warm=%d mu=%.1e its=%d cost=%.12g %s %s\n",
              (int)mesh.size() - 1, goal.warm, goal.barrier,
              int(request_.progress.iterations() - before), round.ending.claimed_cost.value_or(0),
              to_text(round.ending.status).data(), round.ending.message.c_str()); // TRACE
    round.extremal =
        to_extremal(*round.program, round.point, round.ending.claimed_cost.value_or(0));
    return round;
  }

  /// Solves from a solution on another mesh or scheme, whose cost is thought to be off by `gap`.
  Round continue_on(const Vector& mesh, const Extremal& from, const Matrix& rates, double gap) {
    const Scales scales = scaler_.from_solution(from, guessed_scales_);
    Goal goal;
    goal.warm = true;
    goal.barrier = std::min(0.1 * gap / scales.cost, 1e-3);
    Round round = solve_on(form_, mesh, scales, from, rates, goal);
    if (!round.ending.converged() && !request_.progress.exhausted()) {
      round = {};
      round = solve_on(form_, mesh, scales, from, {}, {.barrier = 1e-3, .careful = true});
    }
    return round;
  }

  Round attempt(int index, const Extremal& first) {
    const Attempt& way = attempts[index];
    const int steps =
        index == 0 ? request_.steps.value_or(first_steps_) : first_steps_ * way.mesh_factor;
    const Vector mesh = uniform_mesh(0, 1, steps);
    const Extremal guess =
        index == 0 ? first : starting_guess(unit_, mesh, way.start, guessed_scales_, index - 4);
    const Scales scales = index == 0 ? guessed_scales_ : scaler_.from_guess(guess);
    if (getenv("RT")) {
      fprintf(stderr, "attempt %d scales", index);
      for (double s : scales.variables)
        fprintf(stderr, " %.2g", s);
      fprintf(stderr, " cost %.2g\n", scales.cost);
    } // TRACE
    const bool detour = way.trapezoid_first && form_.scheme == Scheme::hermite_simpson;
    if (detour && !trapezoid_) {
      trapezoid_.emplace(unit_, Scheme::trapezoid);
    }
    Round round = solve_on(detour ? *trapezoid_ : form_, mesh, scales, guess, {},
                           {.barrier = way.barrier, .careful = index > 0});
    const int wanted = request_.steps.value_or(steps);
    if (round.ending.converged() && (detour || wanted != steps)) {
      return continue_on(uniform_mesh(0, 1, wanted), round.extremal, {}, 1e-2 * scales.cost);
    }
    return round;
  }

  Solution answer(const Round& round) const {
    Solution solution;
    solution.end(round.ending.status, round.ending.message);
    write_answer(problem_, round.extremal, solution);
    return solution;
  }

  Solution refine(Round round) {
    if (!estimator_) {
      estimator_.emplace(unit_);
    }
    const double tolerance = request_.tolerance;
    for (int meshes = 1;; ++meshes) {
      const Extremal& extremal = round.extremal;
      const Units units(unit_, extremal, scaler_.from_solution(extremal, guessed_scales_));
      const Matrix rates = estimator_->rates(extremal);
      const ErrorEstimate estimate =
          (*estimator_)(*round.program, round.point, extremal, rates, units, tolerance);
      if (getenv("RT"))
        fprintf(stderr,
                "    est cost %.1e cdrift %.1e sdrift %.1e viol %.1e (local %.1e) unit %.1e\n",
                estimate.cost_error, estimate.cost_drift, estimate.state_drift, estimate.violation,
                *std::max_element(estimate.violations.begin(), estimate.violations.end()),
                units.cost); // TRACE
      const auto finish = [&](Status status, const std::string& why) {
        Solution solution = answer(round);
        solution.details["meshes"] = std::int64_t{meshes};
        solution.details["estimated_cost_error"] = std::min(estimate.cost(), 1e300);
        solution.details["estimated_constraint_error"] = std::min(estimate.constraints(), 1e300);
        if (status != Status::converged) {
          solution.end(status,
                       fmt::format("{}; on {} steps the estimated errors are {:.1e} in the "
                                   "cost and {:.1e} in the constraints",
                                   why, extremal.steps(), estimate.cost(), estimate.constraints()));
        }
        return solution;
      };
      if (estimate.worst() <= tolerance) {
        return finish(Status::converged, {});
      }
      const Vector mesh = refined_mesh(extremal.mesh, estimate, tolerance, order_of(form_.scheme));
      if (static_cast<std::int64_t>(mesh.size()) - 1 > request_.options.integer("max_steps") ||
          meshes == most_rounds) {
        Solution solution =
            finish(Status::iteration_limit, "the mesh has reached its limit (max_steps)");
        solution.details["mesh_limit"] = true;
        return solution;
      }
      if (estimate.state_drift > tolerance) {
        feasibility_ = std::max(feasibility_ * 0.1, 1e-5 * tolerance);
      }
      round.program.reset();
      Round next =
          continue_on(mesh, extremal, rates, std::min(estimate.cost_error, 1.0) * units.cost);
      if (!next.ending.converged()) {
        return finish(next.ending.status, "on a finer mesh, " + next.ending.message);
      }
      round = std::move(next);
    }
  }

  static std::optional<std::string> conflict_at_ends(const Formulation& form, const Scales& scales,
                                                     double tolerance) {
    for (std::size_t i = 0; i < form.path.size(); ++i) {
      for (const bool at_end : {false, true}) {
        if (!(at_end ? form.settled_at_end[i] : form.settled_at_start[i])) {
          continue;
        }
        const double residual = evaluate({form.path[i].residual}, [&](Symbol symbol) {
          if (symbol.kind == SymbolKind::time) {
            return at_end ? 1.0 : 0.0;
          }
          const State& state = form.problem.states[symbol.index];
          return *(at_end ? state.final : state.initial);
        })[0];
        if ((form.path[i].equality ? std::abs(residual) : residual) > tolerance * scales.path[i]) {
          return fmt::format("the {} values break constraints.path[{}] by {:.3g}",
                             at_end ? "final" : "initial", i, std::abs(residual));
        }
      }
    }
    return {};
  }

  const Problem& problem_;
  const Request& request_;
  const ProgramSolver& solve_;
  Problem unit_;
  Formulation form_;
  std::optional<Formulation> trapezoid_;
  Scaler scaler_;
  std::optional<ErrorEstimator> estimator_;
  Scales guessed_scales_;
  int first_steps_;
  double feasibility_;
};

} // namespace

std::vector<OptionSpec> direct_options() {
  return {
      scheme_option(),
      integer_option("initial_steps", 50, "the equal intervals of the first mesh", 2, 1e6),
      integer_option("max_steps", 100'000, "the most intervals that refinement may lead to", 2)};
}

Solution solve_directly(const Problem& problem, const Request& request,
                        const ProgramSolver& solve) {
  return DirectMethod(problem, request, solve).run();
}

} // namespace ocbench::transcription
