#include "direct/transcription/direct_method.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "direct/transcription/epigraph.hpp"
#include "direct/transcription/implied_bounds.hpp"
#include "direct/transcription/mesh_solver.hpp"
#include "direct/transcription/refinement.hpp"
#include "direct/transcription/starts.hpp"
#include "model/guess.hpp"
#include "numerics/mesh.hpp"

namespace ocbench::transcription {
namespace {

constexpr int most_meshes = 40;
constexpr int second_opinion_iterations = 120;
/// Costs on the first mesh that differ by a smaller share may belong to the same optimum.
constexpr double clearly_better = 3e-4;
constexpr int epigraph_iterations = 1200;
constexpr double detour_tolerance = 1e-3;
constexpr int leaving_iterations = 80;
constexpr double roughly_true = 0.01;
constexpr double unresolved = 0.05;
/// The finest mesh on which a scheme of low order is tried as a start.
constexpr int most_detour_steps = 4000;

/// One way to get a first solution.
struct Attempt {
  Start start = Start::guessed;
  int mesh_factor = 1;
  /// A scheme to go through first. Those of low order evaluate the model only at the nodes, and are
  /// far less nonlinear at a rough guess or on stiff dynamics.
  std::optional<Scheme> detour;
  /// No scale is taken below the problem's own `scale`, in case the guess has misled them.
  bool plain_scales = false;
  Goal goal;
};

const Attempt attempts[] = {
    {},
    {Start::guessed, 1, {}, false, {.careful = true, .elastic = true}},
    {Start::simulated, 1, Scheme::backward_euler, true, {.barrier = 0.1, .careful = true}},
    {Start::disturbed, 1, Scheme::trapezoid, false, {.careful = true}},
    {Start::guessed, 4, {}, true, {.barrier = 0.1, .careful = true}},
    {Start::disturbed, 1, Scheme::trapezoid, true, {.careful = true, .elastic = true}},
    {Start::disturbed, 1, {}, false, {.careful = true}},
    {Start::simulated, 8, Scheme::trapezoid, false, {.careful = true}}};

class DirectMethod {
public:
  DirectMethod(const Problem& problem, const Request& request, const ProgramSolver& solve)
      : problem_(problem), request_(request), solve_(solve), unit_(unit_problem_of(problem)),
        scheme_(chosen_scheme(request.options)), solver_(unit_, request, solve),
        initial_steps_(static_cast<int>(request.options.integer("initial_steps"))) {}

  /// Another way to the answer, for when the first start has failed.
  using Bypass = std::function<std::optional<Solution>()>;

  Solution run(const Bypass& bypass = {}) {
    const bool warm = request_.warm_start != nullptr && !request_.warm_start->trajectory.empty();
    const Vector mesh = uniform_mesh(0, 1, request_.steps.value_or(initial_steps_));
    guess_ = to_guess(warm ? request_.warm_start->trajectory : guessed_trajectory(unit_, mesh));
    if (warm) {
      guess_ = {mesh, interpolate(guess_.mesh, guess_.values, mesh)};
    }
    scales_ = solver_.scaler().from_guess(guess_);
    if (const auto conflict =
            conflict_at_ends(solver_.formulation(scheme_), scales_.path, request_.tolerance)) {
      MeshSolution round{{}, {}, guess_};
      round.ending.end(Status::infeasible, *conflict);
      return answer(round);
    }
    return try_attempts(bypass);
  }

private:
  /// Of two failures, the one that tells the user more has the higher rank.
  static int rank(const Solution& failure) {
    if (failure.details.count("meshes") > 0) {
      return 2;
    }
    return failure.status == Status::infeasible ? 1 : 0;
  }

  Solution try_attempts(const Bypass& bypass) {
    Solution best;
    bool broken_guess = false;
    for (int index = 0; index < static_cast<int>(std::size(attempts)); ++index) {
      if (index == 1) {
        if (auto solution = bypass && !broken_guess ? bypass() : std::nullopt) {
          return std::move(*solution);
        }
        bounded_unit_ = with_implied_bounds(unit_);
      }
      if (broken_guess && !keeps_guesses(way_of(index))) {
        continue;
      }
      MeshSolution round = attempt(index);
      broken_guess = broken_guess || (index == 0 && round.ending.status == Status::non_finite &&
                                      request_.progress.iterations() == 0);
      Solution solution =
          round.converged() && !request_.steps ? refine(std::move(round)) : answer(round);
      solution.details["starts"] = std::int64_t{index + 1};
      if (solution.converged() || at_mesh_limit_) {
        return solution;
      }
      if (index == 0 || (!broken_guess && rank(solution) > rank(best))) {
        best = std::move(solution);
      }
      if (request_.progress.stops(best)) {
        break;
      }
    }
    return best;
  }

  /// Where bounds are implied, backward Euler is likelier to help than the penalty phase.
  const Attempt& way_of(int index) const {
    return attempts[bounded_unit_ && (index == 1 || index == 2) ? 3 - index : index];
  }

  // A guess at which the model is not finite is its author's to mend, unless only the midpoints are
  // to blame, or states that were left to the solver.
  bool keeps_guesses(const Attempt& way) const {
    const auto guessed = [](const State& state) { return state.guess.has_value(); };
    return way.start == Start::guessed ||
           (way.start == Start::simulated &&
            std::none_of(unit_.states.begin(), unit_.states.end(), guessed));
  }

  MeshSolution attempt(int index) {
    solver_.optimality = 1e-2 * request_.tolerance;
    const Attempt& way = way_of(index);
    if (index == 0) {
      MeshSolution round = solver_.from_guess(scheme_, guess_, scales_, way.goal);
      if (!request_.steps && round.converged() &&
          round.ending.details.count(met_nonconvexity) > 0) {
        const Progress::Allowance allowance(request_.progress, second_opinion_iterations);
        challenge(round, {.careful = true, .elastic = true}, clearly_better);
      }
      return round;
    }
    const Vector mesh = uniform_mesh(0, 1, initial_steps_ * way.mesh_factor);
    const Scales rough = way.plain_scales ? solver_.scaler().plain(guess_, scales_) : scales_;
    const Extremal guess = starting_guess(unit_, mesh, way.start, rough, index);
    Scales scales = solver_.scaler().from_guess(guess);
    if (way.plain_scales) {
      scales = solver_.scaler().plain(guess, scales);
    }
    if (way.detour == Scheme::backward_euler && !request_.steps) {
      return damped_start(guess, scales, way.goal);
    }
    return leave_detour(solver_.from_guess(way.detour.value_or(scheme_), guess, scales, way.goal));
  }

  /// Backward Euler's steps damp every fast mode, and can keep to the implied bounds on any mesh.
  /// Theirs is refined until the scheme that was asked for gives a true answer on it.
  MeshSolution damped_start(const Extremal& guess, const Scales& scales, const Goal& goal) {
    MeshSolver solver(bounded_unit_ ? *bounded_unit_ : unit_, request_, solve_);
    solver.optimality = std::max(solver.optimality, 1e-3 * detour_tolerance);
    MeshSolution round = solver.from_guess(Scheme::backward_euler, guess, scales, goal);
    while (round.converged()) {
      const double gap = 1e-4 * round.program->scales().cost;
      const auto leave = [&] {
        return solver_.from_solution(scheme_, round.extremal.mesh, round, {}, gap);
      };
      const Vector mesh = adapted_mesh(round);
      if (mesh.size() > most_detour_steps || mesh.size() == round.extremal.mesh.size()) {
        return leave();
      }
      {
        const Progress::Allowance allowance(request_.progress, leaving_iterations);
        MeshSolution left = leave();
        if (left.converged() && assess(left, detour_tolerance).errors.worst() < roughly_true) {
          return left;
        }
      }
      round = solver.from_solution(Scheme::backward_euler, mesh, round, {}, gap);
    }
    round.program.reset(); // it refers to `solver`
    return round;
  }

  /// Moves a solution to the scheme and the mesh that were asked for. Stiff dynamics may need a
  /// finer mesh before the scheme works at all.
  MeshSolution leave_detour(MeshSolution round) {
    while (round.converged()) {
      const Scheme scheme = round.program->formulation().scheme;
      const int steps = round.extremal.steps();
      const int wanted = request_.steps.value_or(steps);
      if (scheme == scheme_ && wanted == steps) {
        break;
      }
      const double gap = 1e-4 * round.program->scales().cost;
      MeshSolution moved = solver_.from_solution(
          scheme_, request_.steps ? uniform_mesh(0, 1, wanted) : round.extremal.mesh, round, {},
          gap);
      if (moved.converged() || scheme == scheme_ ||
          8 * steps > std::min(request_.steps.value_or(most_detour_steps), most_detour_steps)) {
        return moved;
      }
      const Vector mesh = request_.steps ? uniform_mesh(0, 1, 8 * steps) : adapted_mesh(round);
      if (mesh.size() == round.extremal.mesh.size()) {
        return moved;
      }
      round = solver_.from_solution(scheme, mesh, round, {}, gap);
    }
    return round;
  }

  Vector adapted_mesh(MeshSolution& round) {
    return refined_mesh(round.extremal.mesh, assess(round, detour_tolerance).errors,
                        detour_tolerance, 2);
  }

  struct Assessment {
    ErrorEstimate errors;
    Matrix rates;
    double cost_unit;
  };

  Assessment assess(MeshSolution& round, double tolerance) {
    if (!estimator_) {
      estimator_.emplace(unit_);
    }
    const Extremal& extremal = round.extremal;
    const Units units(unit_, extremal, solver_.scales_of(round));
    Matrix rates = estimator_->rates(extremal);
    return {(*estimator_)(*round.program, round.point, extremal, rates, units, tolerance),
            std::move(rates), units.cost};
  }

  Solution answer(const MeshSolution& round) const {
    Solution solution;
    solution.end(round.ending.status, round.ending.message);
    write_answer(problem_, round.extremal, solution);
    return solution;
  }

  Solution answer(const MeshSolution& round, int meshes, const ErrorEstimate& estimate) const {
    Solution solution = answer(round);
    solution.details["meshes"] = std::int64_t{meshes};
    if (estimate.worst() < infinity) {
      solution.details["estimated_cost_error"] = estimate.cost();
      solution.details["estimated_constraint_error"] = estimate.constraints();
    }
    if (!solution.converged()) {
      solution.message += fmt::format(
          "; on {} steps the estimated errors are {:.1e} in the cost and {:.1e} in the constraints",
          solution.steps, estimate.cost(), estimate.constraints());
    }
    return solution;
  }

  /// Solves again from the guess on a round's mesh, and keeps that if its cost is lower by
  /// `margin`.
  void challenge(MeshSolution& round, const Goal& goal, double margin) {
    const Vector& mesh = round.extremal.mesh;
    MeshSolution rival = solver_.from_guess(
        scheme_, {mesh, interpolate(guess_.mesh, guess_.values, mesh)}, scales_, goal);
    const double cost = round.extremal.cost;
    if (rival.converged() &&
        (!round.converged() || rival.extremal.cost < cost - margin * std::abs(cost))) {
      round = std::move(rival);
    }
  }

  Solution refine(MeshSolution round) {
    const double tolerance = request_.tolerance;
    for (int meshes = 1;; ++meshes) {
      const Extremal& extremal = round.extremal;
      const auto [estimate, rates, unit] = assess(round, tolerance);

      if (estimate.worst() <= tolerance && solver_.optimality <= 1e-2 * tolerance) {
        return answer(round, meshes, estimate);
      }
      const Vector mesh = refined_mesh(extremal.mesh, estimate, tolerance, order_of(scheme_));
      const auto most_steps = request_.options.integer("max_steps");
      at_mesh_limit_ = static_cast<std::int64_t>(mesh.size()) - 1 > most_steps;
      if (at_mesh_limit_ || meshes == most_meshes) {
        round.ending.end(
            Status::iteration_limit,
            at_mesh_limit_
                ? fmt::format("the next mesh would have over {} steps (max_steps)", most_steps)
                : fmt::format("the errors are not resolved after {} meshes", meshes));
        return answer(round, meshes, estimate);
      }
      // A mesh that will not be the last need not be solved far below its own error.
      solver_.optimality =
          estimate.cost_error > 3e3 * tolerance
              ? std::max(1e-2 * tolerance, 1e-4 * std::min(estimate.cost_error, 1.0))
              : 1e-2 * tolerance;
      if (estimate.state_drift > tolerance && meshes > 1) {
        solver_.feasibility = std::max(solver_.feasibility / 10, 1e-5 * tolerance);
      }
      round.program.reset();
      MeshSolution next = solver_.from_solution(scheme_, mesh, round, rates,
                                                std::min(estimate.cost_error, 1.0) * unit);
      // A mesh that misses the solution badly may also have led to a poor local optimum.
      if (meshes == 1 && estimate.cost_error > unresolved &&
          !solver_.formulation(scheme_).linear_quadratic) {
        const bool nonconvex = next.ending.details.count(met_nonconvexity) > 0;
        challenge(next, {}, 0);
        if (nonconvex) {
          challenge(next, {.careful = true, .elastic = true}, 0);
        }
      }
      if (!next.converged()) {
        round.ending.end(next.ending.status, "on a finer mesh, " + next.ending.message);
        return answer(round, meshes, estimate);
      }
      round = std::move(next);
    }
  }

  const Problem& problem_;
  const Request& request_;
  const ProgramSolver& solve_;
  Problem unit_;
  Scheme scheme_;
  MeshSolver solver_;
  std::optional<Problem>
      bounded_unit_; ///< with its implied bounds, once the first start has failed
  int initial_steps_;
  std::optional<ErrorEstimator> estimator_;
  Extremal guess_;
  Scales scales_;
  bool at_mesh_limit_ = false;
};

} // namespace

std::vector<OptionSpec> direct_options() {
  return {
      scheme_option(),
      integer_option("initial_steps", 50, "the equal intervals of the first mesh", 2, 1e5),
      integer_option("max_steps", 200'000, "the most intervals that refinement may lead to", 2)};
}

Solution solve_directly(const Problem& problem, const Request& request,
                        const ProgramSolver& solve) {
  return DirectMethod(problem, request, solve).run([&]() -> std::optional<Solution> {
    for (const Problem& form : request.steps ? std::vector<Problem>() : epigraph_forms(problem)) {
      const Progress::Allowance allowance(request.progress, epigraph_iterations);
      Solution solution =
          DirectMethod(form, {request.options, request.progress, request.tolerance}, solve).run();
      if (solution.converged() && leave_epigraph_form(problem, request.tolerance, solution)) {
        return solution;
      }
    }
    return {};
  });
}

} // namespace ocbench::transcription
