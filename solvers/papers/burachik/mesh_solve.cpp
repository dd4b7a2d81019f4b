#include "papers/burachik/mesh_run.hpp"

#include <bit>
#include <cmath>
#include <utility>

#include <fmt/core.h>

#include "numerics/dense.hpp"
#include "papers/burachik/active_set.hpp"
#include "papers/burachik/answer.hpp"
#include "papers/burachik/splitting.hpp"

namespace ocbench::burachik {
namespace {

constexpr unsigned patience = 16;
constexpr int most_finishing_steps = 400;

/// After a fair start, the tail is slow when `patience` iterations fail to cut the residual to a
/// third. If it was slow on a coarser mesh it will be again, so a few iterations are enough.
class TailWatch {
public:
  explicit TailWatch(bool slow_before) : slow_before_(slow_before) {}

  bool is_slow(unsigned count, double residual) {
    if (slow_before_) {
      return count >= patience / 2;
    }
    if (count % patience != 0) {
      return false;
    }
    const double earlier = std::exchange(residual_, residual);
    return count >= 3 * patience && !(residual < earlier / 3);
  }

private:
  bool slow_before_;
  double residual_ = infinity;
};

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

class MeshRun {
public:
  MeshRun(const DiscreteProblem& problem, const Settings& settings, double tolerance,
          Progress& progress, Legacy& legacy)
      : problem_(problem), settings_(settings), tolerance_(tolerance), progress_(progress),
        legacy_(legacy), projector_(make_projector(problem, settings.projector)),
        projection_(problem), metric_(problem, settings.gamma), infeasibility_(problem) {}

  Solution run() {
    const bool warm = legacy_.estimate && legacy_.metric->split() == metric_.split();
    if (warm) {
      estimate_ = {on_mesh(legacy_.estimate->values, problem_),
                   on_mesh(legacy_.estimate->multipliers, problem_)};
      metric_.inherit(*legacy_.metric);
      metric_.adapt(problem_, estimate_);
    } else {
      estimate_ = {problem_.make_path(), problem_.make_path()};
    }
    split(warm);
    if (!ended_) {
      finish();
    }
    write_answer(problem_, settings_.projector, *projector_, projection_, estimate_, solution_);
    legacy_.metric = metric_;
    legacy_.estimate.reset();
    if (solution_.converged() || solution_.status == Status::iteration_limit) {
      legacy_.estimate = std::move(estimate_);
    }
    return std::move(solution_);
  }

private:
  /// Runs Algorithm 1 until it ends, or until its tail is slow and may be left to the finish.
  void split(bool warm) {
    Splitting splitting(problem_, metric_, *projector_, projection_, settings_.relaxation,
                        settings_.anderson_memory);
    if (!problem_.cost_is_finite() || !splitting.factorise()) {
      end_non_finite();
      return;
    }
    if (warm) {
      splitting.start_from(estimate_);
    }
    if (progress_.exhausted()) {
      splitting.iterate(); // so that there is an answer on this mesh
    }
    // The tests for infeasibility and the finish all rest on the projector's orthogonality.
    const bool orthogonal = settings_.projector != ProjectorKind::shooting;
    const bool may_finish = orthogonal && settings_.active_set_finish;
    TailWatch tail(warm && legacy_.used_finish);
    for (unsigned count = 1; may_go_on(); ++count) {
      // Ever more rarely, so that the metric is at last fixed, as the theory of convergence needs.
      if (count > patience / 2 && std::has_single_bit(count - 1)) {
        retune(splitting);
      }
      splitting.iterate();
      record(splitting.residual());
      if (orthogonal && count == 1) {
        test_reachability();
      }
      test_convergence(splitting);
      if (orthogonal && count % (2 * patience) == 0) {
        test_feasibility(splitting.box_point());
      }
      if (may_finish && tail.is_slow(count, splitting.residual())) {
        break;
      }
    }
    splitting.write_estimate(estimate_);
  }

  void retune(Splitting& splitting) {
    if (!metric_.automatic()) {
      return;
    }
    splitting.write_estimate(estimate_);
    if (metric_.adapt(problem_, estimate_)) {
      if (!splitting.factorise()) {
        end_non_finite();
      }
      splitting.start_from(estimate_);
    }
  }

  void finish() {
    legacy_.used_finish = true;
    ActiveSetFinish finish(problem_, metric_, *projector_, projection_, estimate_);
    for (int count = 1; may_go_on(); ++count) {
      if (count > 1) {
        finish.advance();
      }
      if (!finish.solve_on_active_set()) {
        end_non_finite();
        return;
      }
      const double violation = std::max(problem_.bound_violation(projection_.path),
                                        terminal_miss(problem_, projection_.path));
      record(violation);
      test_optimality(violation);
      if (finish.settled()) {
        test_feasibility(finish.box_point());
      }
      if (count == most_finishing_steps) {
        end_stalled(violation);
      }
    }
    finish.write_estimate(estimate_);
  }

  bool may_go_on() {
    ended_ = ended_ || progress_.stops(solution_);
    return !ended_;
  }

  /// The first reason to end stands.
  void end(Status status, std::string message = {}) {
    if (!ended_) {
      solution_.end(status, std::move(message));
    }
    ended_ = true;
  }

  void record(double constraint_error) {
    const double cost = problem_.cost(projection_.path);
    progress_.record(cost, constraint_error);
    if (!std::isfinite(cost)) {
      end_non_finite();
    }
  }

  /// Step 5: the paper's test if there is an epsilon, and otherwise the tolerance's.
  void test_convergence(const Splitting& splitting) {
    if (settings_.epsilon == 0) {
      test_optimality(splitting.residual());
    } else if (splitting.change() <= settings_.epsilon &&
               terminal_miss(problem_, projection_.path) <= tolerance_) {
      end(Status::converged);
    }
  }

  void test_optimality(double constraint_error) {
    if (constraint_error <= tolerance_ && terminal_miss(problem_, projection_.path) <= tolerance_ &&
        duality_gap(problem_, metric_.split(), projection_) <= tolerance_) {
      end(Status::converged);
    }
  }

  void test_reachability() {
    const double miss = terminal_miss(problem_, projection_.path);
    if (miss > std::max(tolerance_, 1e-8)) {
      end(Status::infeasible,
          fmt::format("even without bounds, no control on {} steps meets the terminal "
                      "constraints to working precision (they are missed by {:.1e})",
                      problem_.steps, miss));
    }
  }

  void test_feasibility(const Path& box_point) {
    if (!ended_ &&
        infeasibility_.proves(*projector_, projection_, metric_.split(), box_point, tolerance_)) {
      end(Status::infeasible,
          fmt::format("the bounds cannot be met: on {} steps, every path that obeys the "
                      "dynamics and the end conditions breaks one; the last breaks {}",
                      problem_.steps, describe_worst_bound(problem_, projection_.path)));
    }
  }

  void end_stalled(double violation) {
    const std::string fault =
        violation > tolerance_
            ? fmt::format("the constraints are still missed by {:.1e}", violation)
            : fmt::format("the duality gap is still {:.1e}; the cost may have no minimum",
                          duality_gap(problem_, metric_.split(), projection_));
    end(Status::stalled,
        fmt::format("after {} solves on active sets, {}", most_finishing_steps, fault));
  }

  void end_non_finite() {
    end(Status::non_finite, "the projection onto the dynamics is not finite");
  }

  const DiscreteProblem& problem_;
  const Settings& settings_;
  double tolerance_;
  Progress& progress_;
  Legacy& legacy_;
  std::unique_ptr<Projector> projector_;
  Projection projection_;
  Metric metric_;
  InfeasibilityTest infeasibility_;
  Estimate estimate_;
  Solution solution_;
  bool ended_ = false;
};

} // namespace

Solution solve_on_mesh(const LinearQuadratic& model, const Settings& settings, int steps,
                       double tolerance, Progress& progress, Legacy& legacy) {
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
  return MeshRun(problem, settings, tolerance, progress, legacy).run();
}

} // namespace ocbench::burachik
