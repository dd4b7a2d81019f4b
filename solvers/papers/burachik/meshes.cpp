#include "papers/burachik/meshes.hpp"

#include <fmt/format.h>

#include "numerics/dense.hpp"
#include "numerics/uniform_refinement.hpp"
#include "papers/burachik/mesh_solve.hpp"

namespace ocbench::burachik {
namespace {

/// Bounds that leave little room can be met on fine meshes only, so `infeasible` stands only on
/// a mesh with at least so many steps.
constexpr int steps_to_confirm = 2048;
constexpr int most_steps = 1 << 16;
/// The iteration can diverge under Euler shooting on a coarse mesh, so refinement then starts this
/// many times finer, near the paper's 1,000 nodes.
constexpr int shooting_finer_by = 32;

class Meshes {
public:
  Meshes(const Problem& problem, const Settings& settings, Progress& progress)
      : model_(problem), settings_(settings), progress_(progress),
        finer_by_(shoots() ? shooting_finer_by : 1) {}

  const LinearQuadratic& model() const { return model_; }
  bool used_finish() const { return warm_start_.used_finish; }

  /// The mesh that the user chose, after cheap coarser ones that give it a start.
  Solution solve_fixed(int steps, double tolerance) {
    constexpr int coarsening = 8;
    if (settings_.coarse_start && !shoots() && steps >= 50 * coarsening) {
      progress_.note_extension("coarse-start");
      const Progress::Allowance allowance(progress_, 500);
      solve_fixed(steps / coarsening, std::max(tolerance, 1e-5));
    }
    return solve(steps, tolerance);
  }

  /// One mesh of a refinement. If only a finer one is feasible, all later ones are that much finer.
  Solution solve_refining(int steps, double tolerance) {
    if (!last_.trajectory.empty() && last_.status == Status::infeasible) {
      return last_;
    }
    if (steps * finer_by_ > most_steps) {
      last_.end(Status::iteration_limit,
                fmt::format("not accurate enough on the finest mesh, of {} steps", last_.steps));
      return last_;
    }
    last_ = solve(steps * finer_by_, tolerance);
    while (last_.status == Status::infeasible && last_.steps < steps_to_confirm) {
      finer_by_ *= 4;
      last_ = solve(steps * finer_by_, tolerance);
    }
    return last_;
  }

private:
  bool shoots() const { return settings_.projector == ProjectorKind::shooting; }

  Solution solve(int steps, double tolerance) {
    Solution solution = solve_on_mesh(model_, settings_, steps, tolerance, progress_, warm_start_);
    if (solution.converged()) {
      learn_sizes(warm_start_.estimate->values);
    }
    return solution;
  }

  /// A solution tells the variables' sizes better than a problem in raw units does.
  void learn_sizes(const Path& path) {
    for (int i = 0; i < path.rows(); ++i) {
      model_.typical_sizes[i] =
          std::max(model_.typical_sizes[i], max_norm(path[i], path.columns()));
    }
  }

  LinearQuadratic model_;
  const Settings& settings_;
  Progress& progress_;
  MeshWarmStart warm_start_;
  Solution last_;
  int finer_by_;
};

} // namespace

Solution solve_on_meshes(const Problem& problem, const Request& request, const Settings& settings) {
  Meshes meshes(problem, settings, request.progress);
  Solution solution;
  if (settings.projector == ProjectorKind::shooting && !can_shoot(meshes.model())) {
    solution.end(Status::unsupported, "projector=shooting needs every state fixed at both ends, "
                                      "and no terminal cost or other terminal constraint");
    return solution;
  }
  solution = request.steps ? meshes.solve_fixed(*request.steps, request.tolerance)
                           : refine_uniformly(problem, request, [&](const Request& on_mesh) {
                               return meshes.solve_refining(*on_mesh.steps, on_mesh.tolerance);
                             });
  solution.details["active_set_finish"] = meshes.used_finish();
  return solution;
}

} // namespace ocbench::burachik
