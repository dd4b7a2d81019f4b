#include "papers/burachik/mesh_solve.hpp"

#include <fmt/format.h>

#include "papers/burachik/answer.hpp"
#include "papers/burachik/exact_projector/orthogonal_projector.hpp"
#include "papers/burachik/extensions/anderson.hpp"
#include "papers/burachik/extensions/finish.hpp"
#include "papers/burachik/optimality.hpp"

namespace ocbench::burachik {
namespace {

/// The test of the bounds costs two projections, so it is made once in so many iterations.
constexpr int feasibility_period = 32;

std::unique_ptr<Projector> make_projector(const DiscreteProblem& problem, ProjectorKind kind) {
  if (kind == ProjectorKind::shooting) {
    return shooting_projector(problem);
  }
  return orthogonal_projector(problem, kind == ProjectorKind::orthogonal
                                           ? Integration::accurate
                                           : Integration::trapezoidal);
}

/// A path on another equal mesh, by straight lines. That keeps a multiplier's point masses.
Path on_mesh(const Path& path, const DiscreteProblem& problem) {
  Path result = problem.make_path();
  const int steps = path.columns() - 1;
  const double ratio = static_cast<double>(steps) / problem.steps;
  for (int i = 0; i < result.rows(); ++i) {
    for (int k = 0; k < problem.nodes; ++k) {
      const int left = std::min(static_cast<int>(k * ratio), steps - 1);
      result[i][k] = path[i][left] + (k * ratio - left) * (path[i][left + 1] - path[i][left]);
    }
  }
  return result;
}

/// Puts Algorithm 1 together with its extensions.
class MeshSolver {
public:
  MeshSolver(const DiscreteProblem& problem, const Settings& settings, double tolerance,
             Progress& progress, MeshWarmStart& warm_start)
      : problem_(problem), settings_(settings), tolerance_(tolerance), progress_(progress),
        warm_start_(warm_start), projector_(make_projector(problem, settings.projector)),
        projection_(problem), metric_(problem, settings.gamma),
        infeasibility_(problem, metric_.split, *projector_, projection_, tolerance, progress),
        warm_(warm_start.estimate && warm_start.weights->split == metric_.split) {}

  Solution solve() {
    if (warm_) {
      estimate_ = {on_mesh(warm_start_.estimate->values, problem_),
                   on_mesh(warm_start_.estimate->multipliers, problem_)};
      metric_.constant = warm_start_.weights->constant;
      metric_.adapt(problem_, estimate_);
    } else {
      estimate_ = {problem_.make_path(), problem_.make_path()};
    }
    split();
    if (slow_) {
      warm_start_.used_finish = true;
      ActiveSetFinish finish(problem_, metric_, *projector_, projection_, estimate_);
      finish_on_active_sets(problem_, finish, projection_, infeasibility_, tolerance_, progress_,
                            solution_);
      finish.write_estimate(estimate_);
    }
    write_answer(problem_, settings_, *projector_, projection_, estimate_, solution_);
    warm_start_.weights = metric_;
    warm_start_.estimate.reset();
    if (solution_.converged() || solution_.status == Status::iteration_limit) {
      warm_start_.estimate = std::move(estimate_);
    }
    return std::move(solution_);
  }

private:
  void split() {
    Splitting splitting(problem_, metric_, *projector_, projection_, settings_.relaxation);
    if (!problem_.cost_is_finite() || !splitting.factorise()) {
      return end_non_finite(solution_);
    }
    if (warm_) {
      splitting.start_from(estimate_);
    }
    const auto update = make_update(static_cast<int>(splitting.point().size()));
    AdaptingUpdate adapting(problem_, metric_, estimate_, *update);
    if (metric_.automatic()) {
      progress_.note_extension("adaptive-gamma");
    }
    // The tests of infeasibility and the finish all rest on the projector's orthogonality.
    const bool orthogonal = settings_.projector != ProjectorKind::shooting;
    iterate(problem_, splitting, metric_.automatic() ? adapting : *update,
            orthogonal ? with_early_exits(convergence_test()) : convergence_test(), progress_,
            solution_);
    splitting.write_estimate(estimate_);
  }

  std::unique_ptr<Update> make_update(int size) const {
    if (settings_.anderson_memory > 0) {
      return std::make_unique<Anderson>(size, settings_.anderson_memory, progress_);
    }
    return std::make_unique<PlainUpdate>(size);
  }

  StoppingRule convergence_test() const {
    if (settings_.epsilon > 0) {
      return stop_on_small_change(problem_, settings_.epsilon, tolerance_);
    }
    return [this](const Splitting& splitting, Solution& solution) {
      if (is_within_tolerance(problem_, metric_.split, projection_, splitting.residual(),
                              tolerance_)) {
        solution.end(Status::converged);
      }
      return solution.converged();
    };
  }

  /// Also stops where the problem proves infeasible, or where the finish is to take over.
  StoppingRule with_early_exits(StoppingRule converged) {
    return [this, converged = std::move(converged), count = 0,
            pace = SlowConvergenceTest(warm_ && warm_start_.used_finish)](
               const Splitting& splitting, Solution& solution) mutable {
      const bool tests = !settings_.published;
      ++count;
      if ((tests && count == 1 && infeasibility_.ends_are_unreachable(solution)) ||
          converged(splitting, solution) ||
          (tests && count % feasibility_period == 0 &&
           infeasibility_.bounds_cannot_be_met(splitting.box_point(), solution))) {
        return true;
      }
      slow_ = settings_.active_set_finish && pace.is_slow(count, splitting.residual());
      return slow_;
    };
  }

  const DiscreteProblem& problem_;
  const Settings& settings_;
  double tolerance_;
  Progress& progress_;
  MeshWarmStart& warm_start_;
  std::unique_ptr<Projector> projector_;
  Projection projection_;
  Metric metric_;
  InfeasibilityTest infeasibility_;
  bool warm_;
  bool slow_ = false;
  Estimate estimate_;
  Solution solution_;
};

} // namespace

Solution solve_on_mesh(const LinearQuadratic& model, const Settings& settings, int steps,
                       double tolerance, Progress& progress, MeshWarmStart& warm_start) {
  const DiscreteProblem problem(model, steps);
  for (int i = 0; i < model.variables(); ++i) {
    if (problem.least_curvature(i) < 0) {
      Solution refusal;
      refusal.end(
          Status::unsupported,
          fmt::format("the running cost is not convex in {} at all times", model.box[i].name));
      return refusal;
    }
  }
  return MeshSolver(problem, settings, tolerance, progress, warm_start).solve();
}

} // namespace ocbench::burachik
