#include "direct/transcription/attempts.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "direct/transcription/answer.hpp"
#include "direct/transcription/epigraph.hpp"
#include "direct/transcription/implied_bounds.hpp"
#include "direct/transcription/infeasibility.hpp"
#include "direct/transcription/refinement.hpp"
#include "direct/transcription/starts.hpp"
#include "direct/transcription/warm_start.hpp"

namespace ocbench::transcription {
namespace {

constexpr int second_opinion_iterations = 120;
/// Costs on the first mesh that differ by a smaller share may belong to the same optimum.
constexpr double clearly_better = 3e-4;
constexpr int epigraph_iterations = 1200;
constexpr double detour_tolerance = 1e-3;
constexpr int leaving_iterations = 80;
constexpr double roughly_true = 0.01;
/// The finest mesh on which a scheme of low order is tried as a start.
constexpr int most_detour_steps = 4000;
/// On the first mesh no segment has fewer steps, unless the first mesh as a whole is to.
constexpr int least_segment_steps = 8;
/// The barrier parameter for a warm start. A larger one could lead to another local optimum.
constexpr double warm_barrier = 1e-5;

enum class Start { guessed, simulated, disturbed };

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

class Attempts {
public:
  Attempts(const SegmentedProblem& problem, const Request& request, const ProgramSolver& solve,
           const Trajectory* warm, Depth depth)
      : problem_(problem), request_(request), solve_(solve), warm_(warm),
        refines_(depth == Depth::refined && !request.steps),
        scheme_(chosen_scheme(request.options).value_or(Scheme::hermite_simpson)),
        solver_(problem, request, solve), refiner_(problem, request, solver_),
        initial_steps_(static_cast<int>(request.options.integer("initial_steps"))) {}

  /// Another way to the answer, for when the first start has failed.
  using Bypass = std::function<std::optional<Solution>()>;

  Outcome run(const Bypass& bypass, std::optional<Solution>& bypassed) {
    const Meshes meshes =
        request_.steps ? uniform_meshes(problem_, *request_.steps) : first_meshes(1);
    guess_ = warm_ != nullptr
                 ? warm_start(problem_, solver_.scaler().models(), *warm_, meshes, !request_.steps)
                 : guessed_start(problem_, meshes);
    scales_ = solver_.scaler().from_guess(guess_);
    if (const auto conflict = conflict_at_ends(problem_, solver_.formulations(scheme_), scales_,
                                               request_.tolerance)) {
      MeshSolution round{guess_};
      round.ending.end(Status::infeasible, *conflict);
      return refiner_.as_it_is(round);
    }
    return try_attempts(bypass, bypassed);
  }

  Refiner& refiner() { return refiner_; }

private:
  Meshes first_meshes(int factor) const {
    return uniform_meshes(problem_, initial_steps_ * factor,
                          std::min(initial_steps_, least_segment_steps) * factor);
  }

  /// Of two failures, the one that tells the user more has the higher rank.
  static int rank(const Solution& failure) {
    if (failure.details.count("meshes") > 0) {
      return 2;
    }
    return failure.status == Status::infeasible ? 1 : 0;
  }

  Outcome try_attempts(const Bypass& bypass, std::optional<Solution>& bypassed) {
    Outcome best;
    bool broken_guess = false;
    for (int index = 0; index < static_cast<int>(std::size(attempts)); ++index) {
      if (index == 1) {
        bypassed = bypass && !broken_guess ? bypass() : std::nullopt;
        if (bypassed) {
          return best;
        }
        bounded_ = with_implied_bounds(problem_);
      }
      if (broken_guess && !keeps_guesses(way_of(index))) {
        continue;
      }
      MeshSolution round = attempt(index);
      broken_guess = broken_guess || (index == 0 && round.ending.status == Status::non_finite &&
                                      request_.progress.iterations() == 0);
      Outcome outcome =
          round.converged() && refines_
              ? refiner_.refine(std::move(round),
                                [&](MeshSolution& next) { challenge_unresolved(next); })
              : refiner_.as_it_is(std::move(round));
      outcome.solution.details["starts"] = std::int64_t{index + 1};
      if (outcome.converged() || refiner_.at_mesh_limit()) {
        return outcome;
      }
      if (index == 0 || (!broken_guess && rank(outcome.solution) > rank(best.solution))) {
        best = std::move(outcome);
      }
      if (request_.progress.stops(best.solution)) {
        break;
      }
    }
    return best;
  }

  /// Where bounds are implied, backward Euler is likelier to help than the penalty phase.
  const Attempt& way_of(int index) const {
    return attempts[bounded_ && (index == 1 || index == 2) ? 3 - index : index];
  }

  // A guess at which the model is not finite is its author's to mend, unless only the midpoints are
  // to blame, or states that were left to the solver.
  bool keeps_guesses(const Attempt& way) const {
    const auto guessed = [](const State& state) { return state.guess.has_value(); };
    return way.start == Start::guessed || (way.start == Start::simulated &&
                                           std::ranges::none_of(problem_.shared().states, guessed));
  }

  MeshSolution attempt(int index) {
    solver_.optimality = solve_share * request_.tolerance;
    const Attempt& way = way_of(index);
    if (index == 0) {
      if (warm_ != nullptr) {
        return solver_.from_guess(scheme_, guess_, scales_,
                                  {.barrier = warm_barrier, .careful = true});
      }
      MeshSolution round = solver_.from_guess(scheme_, guess_, scales_, way.goal);
      if (refines_ && round.converged() && round.ending.details.count(met_nonconvexity) > 0) {
        const Progress::Allowance allowance(request_.progress, second_opinion_iterations);
        challenge(round, {.careful = true, .elastic = true}, clearly_better);
      }
      return round;
    }
    const Scales rough = way.plain_scales ? solver_.scaler().plain(guess_, scales_) : scales_;
    Extremal guess = guessed_start(problem_, first_meshes(way.mesh_factor));
    if (way.start == Start::disturbed) {
      disturb(problem_, rough, index, guess);
    }
    if (way.start != Start::guessed) {
      simulate(problem_, solver_.scaler().models(), rough, guess);
    }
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
    MeshSolver solver(bounded_ ? *bounded_ : problem_, request_, solve_);
    solver.optimality = std::max(solver.optimality, 1e-3 * detour_tolerance);
    MeshSolution round = solver.from_guess(Scheme::backward_euler, guess, scales, goal);
    while (round.converged()) {
      const double gap = 1e-4 * round.scales.cost;
      const auto leave = [&] {
        return solver_.from_solution(scheme_, round.extremal.meshes(), round, Between::chords, gap);
      };
      const Meshes mesh = adapted_mesh(round);
      if (step_count(mesh) >= most_detour_steps || step_count(mesh) == round.extremal.steps()) {
        return leave();
      }
      {
        const Progress::Allowance allowance(request_.progress, leaving_iterations);
        MeshSolution left = leave();
        if (left.converged() &&
            refiner_.assess(left, detour_tolerance).errors.worst() < roughly_true) {
          return left;
        }
      }
      round = solver.from_solution(Scheme::backward_euler, mesh, round, Between::chords, gap);
    }
    return round;
  }

  /// Moves a solution to the scheme and the mesh that were asked for. Stiff dynamics may need a
  /// finer mesh before the scheme works at all.
  MeshSolution leave_detour(MeshSolution round) {
    while (round.converged()) {
      const Scheme scheme = round.scheme;
      const int steps = round.extremal.steps();
      const Meshes wanted = request_.steps ? guess_.meshes() : round.extremal.meshes();
      if (scheme == scheme_ && step_count(wanted) == steps) {
        break;
      }
      const double gap = 1e-4 * round.scales.cost;
      MeshSolution moved = solver_.from_solution(scheme_, wanted, round, Between::chords, gap);
      if (moved.converged() || scheme == scheme_ ||
          8 * steps > std::min(request_.steps.value_or(most_detour_steps), most_detour_steps)) {
        return moved;
      }
      const Meshes mesh =
          request_.steps ? uniform_meshes(problem_, 8 * steps) : adapted_mesh(round);
      if (step_count(mesh) == steps) {
        return moved;
      }
      round = solver_.from_solution(scheme, mesh, round, Between::chords, gap);
    }
    return round;
  }

  Meshes adapted_mesh(const MeshSolution& round) {
    return refined_meshes(problem_, round.extremal, refiner_.assess(round, detour_tolerance).errors,
                          detour_tolerance, Scheme::trapezoid);
  }

  /// Solves again from the guess on a solution's mesh, and keeps that if its cost is lower by
  /// `margin`.
  void challenge(MeshSolution& round, const Goal& goal, double margin) {
    MeshSolution rival =
        solver_.from_guess(round.scheme, resampled(guess_, round.extremal.meshes()), scales_, goal);
    const double cost = round.extremal.cost;
    if (rival.converged() &&
        (!round.converged() || rival.extremal.cost < cost - margin * std::abs(cost))) {
      round = std::move(rival);
    }
  }

  void challenge_unresolved(MeshSolution& next) {
    if (warm_ != nullptr ||
        std::ranges::all_of(solver_.formulations(scheme_), &Formulation::linear_quadratic)) {
      return;
    }
    const bool nonconvex = next.ending.details.count(met_nonconvexity) > 0;
    challenge(next, {}, 0);
    if (nonconvex) {
      challenge(next, {.careful = true, .elastic = true}, 0);
    }
  }

  const SegmentedProblem& problem_;
  const Request& request_;
  const ProgramSolver& solve_;
  const Trajectory* warm_;
  bool refines_;
  Scheme scheme_;
  MeshSolver solver_;
  Refiner refiner_;
  std::optional<SegmentedProblem>
      bounded_; ///< with its implied bounds, once the first start has failed
  int initial_steps_;
  Extremal guess_;
  Scales scales_;
};

} // namespace

Solution solve_segments(const SegmentedProblem& problem, const Request& request,
                        const ProgramSolver& solve, const Trajectory* warm, Depth depth) {
  Attempts own(problem, request, solve, warm, depth);
  const auto through_epigraph = [&]() -> std::optional<Solution> {
    for (const SegmentedProblem& form :
         request.steps ? std::vector<SegmentedProblem>() : epigraph_forms(problem)) {
      const Progress::Allowance allowance(request.progress, epigraph_iterations);
      std::optional<Solution> none;
      Outcome outcome = Attempts(form, request, solve, warm, depth).run({}, none);
      if (outcome.converged() &&
          (depth == Depth::first_mesh ||
           own.refiner().confirms(without_stand_ins(problem, form, outcome.extremal)))) {
        write_answer(form, outcome.extremal, outcome.solution);
        outcome.solution.details["epigraph"] = true;
        return std::move(outcome.solution);
      }
    }
    return {};
  };
  std::optional<Solution> bypassed;
  Outcome outcome = own.run(through_epigraph, bypassed);
  if (bypassed) {
    return std::move(*bypassed);
  }
  write_answer(problem, outcome.extremal, outcome.solution);
  return std::move(outcome.solution);
}

} // namespace ocbench::transcription
