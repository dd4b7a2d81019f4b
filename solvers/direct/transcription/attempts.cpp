#include "direct/transcription/attempts.hpp"

#include <algorithm>
#include <cmath>

#include "direct/transcription/answer.hpp"
#include "direct/transcription/determined_controls.hpp"
#include "direct/transcription/domain.hpp"
#include "direct/transcription/epigraph.hpp"
#include "direct/transcription/implied_bounds.hpp"
#include "direct/transcription/infeasibility.hpp"
#include "direct/transcription/simulation.hpp"
#include "direct/transcription/starts.hpp"
#include "direct/transcription/warm_start.hpp"

namespace ocbench::transcription {
namespace {

/// On the first mesh no segment has fewer steps, unless the first mesh as a whole is to.
constexpr int least_segment_steps = 8;
/// The barrier parameter for a start that is to be kept. A larger one could lead to another
/// optimum.
constexpr double small_barrier = 1e-5;
/// That for a fit to readings. Its least cost is far below the cost's scale, so the usual one would
/// push rate constants that have only a lower bound off to infinity.
constexpr double fitting_barrier = 1e-5;
/// The iterations for a second solve that only looks for a better local optimum.
constexpr int second_opinion_iterations = 120;
/// It gets more on the second mesh, if the first has missed the solution and so cannot be trusted.
constexpr int fresh_start_iterations = 250;
/// Costs on the first mesh that differ by a smaller share may belong to the same optimum.
constexpr double clearly_better = 3e-4;
constexpr int epigraph_iterations = 1200;
/// The share of the cost's scale that a change of scheme is expected to make.
constexpr double scheme_gap = 1e-4;
/// An iterate that has run off is believed if a replay follows it this closely.
constexpr double roughly_true = 0.1;
/// With fewer states, Hermite-Simpson's steps are so cheap that it is faster even on stiff
/// dynamics.
constexpr int many_states = 6;

/// How a start is made from the problem's guesses.
struct Start {
  int disturbance = 0; ///< which other controls and parameters it has, if not 0
  bool simulated = false;
  std::optional<double> held{}; ///< where the controls are held, in place of their guesses
};

/// The starts of the search for a feasible point. The disturbed ones have longer durations.
constexpr Start feasibility_starts[] = {
    {0, true},     {3, false},           {4, true},          {0, false}, {5, true},
    {0, false, 0}, {0, true, -infinity}, {0, true, infinity}};

bool is_roughly_true(const ErrorEstimate& errors) {
  return std::max(std::ranges::max(errors.state_errors), errors.drift.cost) < roughly_true;
}

/// One form of a problem, with what solves and refines it.
struct Method {
  Method(SegmentedProblem own, const Request& request, const ProgramSolver& solve)
      : problem(std::move(own)), solver(problem, request, solve),
        refiner(problem, request, solver) {}

  SegmentedProblem problem;
  MeshSolver solver;
  Refiner refiner;
};

class Attempts {
public:
  Attempts(SegmentedProblem problem, const Request& request, const ProgramSolver& solve,
           const Trajectory* warm, Depth depth)
      : request_(request), solve_(solve), warm_(warm), depth_(depth),
        chosen_(chosen_scheme(request.options)), scheme_(chosen_.value_or(Scheme::hermite_simpson)),
        own_(std::move(problem), request, solve) {
    const int steps = static_cast<int>(request.options.integer("initial_steps"));
    first_meshes_ = uniform_meshes(own_.problem, steps, std::min(steps, least_segment_steps));
    const Meshes meshes =
        request.steps ? uniform_meshes(own_.problem, *request.steps) : first_meshes_;
    guess_ = warm != nullptr
                 ? warm_start(own_.problem, own_.solver.scaler(), *warm, meshes, !request.steps)
                 : guessed_start(own_.problem, meshes);
    scales_ = own_.solver.scaler().from_guess(guess_);
  }

  Outcome run(bool with_epigraph) {
    if (const auto conflict = conflict_at_ends(own_.problem, own_.solver.formulations(scheme_),
                                               scales_, request_.tolerance)) {
      Outcome outcome{{}, guess_};
      outcome.solution.end(Status::infeasible, *conflict);
      outcome.solution.steps = guess_.steps();
      return outcome;
    }
    if (!(as_stiff() || from_guess() || (!outside_domain_ && with_epigraph && through_epigraph()) ||
          through_other_schemes() || outside_domain_ || through_feasibility())) {
      settle_infeasibility();
    }
    best_.solution.details["starts"] = starts_;
    return std::move(best_);
  }

private:
  // Each of these five returns true if there is nothing more to try.

  // Hermite-Simpson does not damp fast modes, so it would need steps as short as they are.
  bool as_stiff() {
    if (chosen_ || !refines() || own_.problem.shared().state_count() < many_states ||
        std::ranges::any_of(own_.problem.segments, &Segment::has_determined_controls)) {
      return false;
    }
    const Meshes meshes = graded_meshes(first_meshes_, scales_);
    if (meshes == first_meshes_) {
      return false;
    }
    const Extremal guess = warm_ != nullptr ? guess_ : resampled(guess_, meshes);
    MeshSolution first = own_.solver.from_guess(Scheme::radau, guess, scales_, first_goal());
    seek_second_opinion(first);
    Outcome outcome = conclude(own_, std::move(first));
    own_.solver.reset_tolerances();
    // If it fails, the starts that follow are better at saying why.
    if (!outcome.converged() && !request_.progress.stops(outcome.solution)) {
      return false;
    }
    best_ = std::move(outcome);
    ++starts_;
    return true;
  }

  bool from_guess() {
    const Goal goal = first_goal();
    const auto before = request_.progress.iterations();
    MeshSolution first = own_.solver.from_guess(scheme_, guess_, scales_, goal);
    Scaler& scaler = own_.solver.scaler();
    if (first.ending.status == Status::non_finite && request_.progress.iterations() == before) {
      broken_guess_ = true;
      if (!is_inside_domain(own_.problem, scaler, scales_, guess_)) {
        outside_domain_ = !move_into_domain(own_.problem, scaler, scales_, guess_);
        if (!outside_domain_) {
          scales_ = scaler.from_guess(guess_);
          first = own_.solver.from_guess(scheme_, guess_, scales_, goal);
          broken_guess_ = request_.progress.iterations() == before;
        }
      }
    }
    seek_second_opinion(first);
    return finish(own_, std::move(first));
  }

  bool through_epigraph() {
    for (SegmentedProblem& form :
         request_.steps ? std::vector<SegmentedProblem>() : epigraph_forms(own_.problem)) {
      const Progress::Allowance allowance(request_.progress, epigraph_iterations);
      Outcome outcome = Attempts(form, request_, solve_, warm_, depth_).run(false);
      ++starts_;
      if (outcome.converged()) {
        outcome.extremal = without_stand_ins(own_.problem, form, outcome.extremal);
        if (!refines() || own_.refiner.confirms(outcome.extremal)) {
          best_ = std::move(outcome);
          best_.solution.details["epigraph"] = true;
          return true;
        }
      }
    }
    return false;
  }

  // Hermite-Simpson's midpoints lie far off at a rough guess or on stiff dynamics, where they may
  // leave the model's domain. Radau's inner states are variables, and keep their bounds. The
  // trapezoid rule has no inner points at all.
  bool through_other_schemes() {
    Method bounded(with_implied_bounds(own_.problem).value_or(own_.problem), request_, solve_);
    const auto by_radau = [&](const Start& start) {
      return attempt(bounded, Scheme::radau_linear, make(start), {.careful = true});
    };
    const auto by_trapezoid = [&] {
      return attempt(own_, Scheme::trapezoid, make({}),
                     {.barrier = small_barrier, .careful = true});
    };
    const auto by_penalty = [&] {
      return attempt(own_, scheme_, make({}), {.careful = true, .elastic = true});
    };
    // A guess outside the domain is its author's to mend, unless the states were left to the
    // solver.
    if (outside_domain_) {
      const auto guessed = [](const State& state) { return state.guess.has_value(); };
      return std::ranges::none_of(own_.problem.shared().states, guessed) && by_radau({0, true});
    }
    return by_radau({0, !broken_guess_}) || by_trapezoid() || by_radau({0, broken_guess_}) ||
           by_penalty();
  }

  // Near a duration of zero the defects have a local minimum, so a disturbed start keeps its own.
  MeshSolution find_feasible(Scheme scheme, const Extremal& guess, bool keep_durations) {
    const std::vector<Segment> stated = costless_->problem.segments;
    if (keep_durations) {
      keep_durations_of(guess, costless_->problem);
    }
    MeshSolver& solver = costless_->solver;
    MeshSolution found = solver.from_guess(scheme, guess, solver.scaler().from_guess(guess),
                                           {.careful = true, .feasibility_only = true});
    for (std::size_t s = 0; s < stated.size(); ++s) {
      costless_->problem.segments[s].problem.parameters = stated[s].problem.parameters;
    }
    return found;
  }

  bool through_feasibility() {
    costless_.emplace(without_cost(with_implied_bounds(own_.problem).value_or(own_.problem)),
                      request_, solve_);
    const Scheme scheme = broken_guess_ ? Scheme::radau_linear : Scheme::trapezoid;
    int refuted = 0;
    int unfinished = 0;
    for (const Start& start : feasibility_starts) {
      const Extremal guess = make(start);
      MeshSolution found = find_feasible(scheme, guess, start.disturbance != 0);
      if (found.converged()) {
        feasible_ = found;
        if (attempt(own_, scheme, resampled(found.extremal, guess.meshes()), {.careful = true})) {
          return true;
        }
      } else if (request_.progress.stops(best_.solution)) {
        return true;
      } else if (found.ending.status == Status::infeasible) {
        ++refuted;
        if (!conflict_ && start.disturbance == 0) {
          conflict_ = std::move(found);
        }
      } else if (found.ending.status == Status::iteration_limit) {
        ++unfinished;
      }
    }
    inconclusive_ = unfinished > (conflict_ ? refuted : 0);
    if (inconclusive_) {
      conflict_.reset();
    }
    return false;
  }

  /// A problem is called infeasible only if the search for feasibility alone says so.
  void settle_infeasibility() {
    Solution& solution = best_.solution;
    const bool was_refined = solution.details.contains("meshes");
    if (feasible_ && solution.status == Status::infeasible) {
      // A coarse mesh may be feasible where the problem is not.
      MeshSolution moved =
          costless_->solver.from_solution(broken_guess_ ? feasible_->scheme : scheme_,
                                          guess_.meshes(), *feasible_, Between::chords, 1);
      if (!moved.converged()) {
        conflict_ = std::move(moved);
      } else if (Outcome found = conclude(*costless_, std::move(moved));
                 found.solution.status != Status::infeasible) {
        best_ = {{}, resampled(found.extremal, found.extremal.meshes())};
        solution.steps = found.solution.steps;
        solution.end(Status::stalled,
                     found.converged()
                         ? "this trajectory is feasible, but no start led to an optimum"
                         : "no start led to an optimum, though the constraints may be met");
        return;
      }
    } else if (solution.status != Status::infeasible &&
               (feasible_ || was_refined || broken_guess_)) {
      return;
    }
    if (conflict_ && conflict_->ending.status == Status::infeasible) {
      solution.end(Status::infeasible, describe_conflict(own_.problem, costless_->problem,
                                                         costless_->solver.scaler(), *conflict_));
    } else if (solution.status == Status::infeasible &&
               (feasible_ ? !was_refined : inconclusive_)) {
      solution.status = Status::stalled;
      solution.message += "; a search for a feasible point alone was not conclusive";
    }
  }

  Goal first_goal() const {
    if (warm_ != nullptr) {
      return {.barrier = small_barrier, .careful = true};
    }
    return own_.problem.form->readings.empty() ? Goal() : Goal{.barrier = fitting_barrier};
  }

  void seek_second_opinion(MeshSolution& first) {
    if (refines() && first.converged() && first.ending.details.contains(met_nonconvexity)) {
      challenge(first, {.careful = true, .elastic = true}, clearly_better,
                second_opinion_iterations);
    }
  }

  bool refines() const { return depth_ == Depth::refined && !request_.steps; }

  Extremal make(const Start& start) {
    Extremal guess = request_.steps ? resampled(guess_, first_meshes_) : guess_;
    if (start.disturbance != 0) {
      disturb(own_.problem, scales_, start.disturbance, guess);
    }
    if (start.held) {
      hold_controls(own_.problem, *start.held, guess);
    }
    if (start.simulated) {
      simulate(own_.problem, own_.solver.scaler(), scales_, guess);
    }
    return guess;
  }

  /// Solves with one scheme, and moves on to the scheme and the mesh that were asked for.
  bool attempt(Method& method, Scheme scheme, const Extremal& guess, const Goal& goal) {
    MeshSolver& solver = method.solver;
    solver.reset_tolerances();
    MeshSolution first = solver.from_guess(scheme, guess, solver.scaler().from_guess(guess), goal);
    const Scheme wanted = chosen_.value_or(is_radau(scheme) ? scheme : scheme_);
    if (first.converged() && (wanted != scheme || guess.steps() != guess_.steps())) {
      first = solver.from_solution(wanted, guess_.meshes(), first, Between::chords,
                                   scheme_gap * first.scales.cost);
    }
    return finish(method, std::move(first));
  }

  Outcome conclude(Method& method, MeshSolution first) {
    if (!first.converged() || !refines()) {
      return method.refiner.as_it_is(std::move(first));
    }
    const auto challenge_unresolved = [&](MeshSolution& next) {
      const bool nonconvex = next.ending.details.contains(met_nonconvexity);
      challenge(next, {}, 0, fresh_start_iterations);
      if (nonconvex) {
        challenge(next, {.careful = true, .elastic = true}, 0, second_opinion_iterations);
      }
    };
    return method.refiner.refine(std::move(first),
                                 starts_ == 0 ? challenge_unresolved : Refiner::Challenge());
  }

  /// Of two failures, the one that tells the user more has the higher rank.
  static int rank(const Solution& failure) {
    return failure.details.contains("meshes") ? 2 : failure.status == Status::infeasible ? 1 : 0;
  }

  /// Refines a first solution, and keeps the outcome if it is the best so far.
  bool finish(Method& method, MeshSolution first) {
    const bool is_unbounded = first.ending.details.contains(ran_off) &&
                              is_roughly_true(method.refiner.assess(first, roughly_true).errors);
    Outcome outcome = conclude(method, std::move(first));
    const bool is_final = outcome.converged() || is_unbounded || method.refiner.at_mesh_limit();
    if (++starts_ == 1 || is_final ||
        (!broken_guess_ && rank(outcome.solution) > rank(best_.solution))) {
      best_ = std::move(outcome);
    }
    return is_final || request_.progress.stops(best_.solution);
  }

  /// Solves again from the guess on a solution's meshes, and keeps that if its cost is lower by the
  /// share `margin`.
  void challenge(MeshSolution& solution, const Goal& goal, double margin, int iterations) {
    if (warm_ != nullptr ||
        std::ranges::all_of(own_.solver.formulations(scheme_), &Formulation::linear_quadratic)) {
      return;
    }
    const Progress::Allowance allowance(request_.progress, iterations);
    MeshSolution rival = own_.solver.from_guess(
        solution.scheme, resampled(guess_, solution.extremal.meshes()), scales_, goal);
    const double cost = solution.extremal.cost;
    if (rival.converged() &&
        (!solution.converged() || rival.extremal.cost < cost - margin * std::abs(cost))) {
      solution = std::move(rival);
    }
  }

  const Request& request_;
  const ProgramSolver& solve_;
  const Trajectory* warm_;
  Depth depth_;
  std::optional<Scheme> chosen_;
  Scheme scheme_;
  Method own_;
  Meshes first_meshes_;
  Extremal guess_;
  Scales scales_;
  bool broken_guess_ = false;   ///< the first scheme could not evaluate the model at the guess
  bool outside_domain_ = false; ///< nor could any other
  bool inconclusive_ = false;   ///< the searches for a feasible point mostly ran out of iterations
  std::int64_t starts_ = 0;
  Outcome best_;
  std::optional<Method> costless_;
  std::optional<MeshSolution> feasible_;
  std::optional<MeshSolution> conflict_;
};

} // namespace

Solution solve_segments(const SegmentedProblem& problem, const Request& request,
                        const ProgramSolver& solve, const Trajectory* warm, Depth depth) {
  // On a given mesh, or with a scheme of low order, the rows are to be the nodes themselves.
  const bool may_add_rows =
      !request.steps && order_of(chosen_scheme(request.options).value_or(Scheme::radau)) > 2;
  Outcome outcome = Attempts(may_add_rows ? with_determined_controls(problem) : problem, request,
                             solve, warm, depth)
                        .run(true);
  write_answer(problem, outcome.extremal, outcome.solution);
  return std::move(outcome.solution);
}

} // namespace ocbench::transcription
