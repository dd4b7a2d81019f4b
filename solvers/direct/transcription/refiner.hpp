#pragma once

#include "direct/transcription/error_estimate.hpp"
#include "direct/transcription/mesh_solver.hpp"

namespace ocbench::transcription {

/// How a solve ended, with the extremal that is still to be written into the solution.
struct Outcome {
  Solution solution;
  Extremal extremal; ///< its controls are straight between the nodes

  bool converged() const { return solution.converged(); }
};

/// Leads from a solution on a first mesh to one whose estimated errors are within the tolerance.
class Refiner {
public:
  struct Assessment {
    Units units;
    ErrorEstimate errors;
  };

  /// May replace a solution by a better one on the same meshes.
  using Challenge = std::function<void(MeshSolution&)>;

  /// All three must outlive this.
  Refiner(const SegmentedProblem& problem, const Request& request, MeshSolver& solver);

  Assessment assess(const MeshSolution& solution, double tolerance);

  /// `challenge` is called on the second mesh if the first has missed the solution badly.
  Outcome refine(MeshSolution current, const Challenge& challenge);

  /// The outcome of a solution that is not to be refined.
  Outcome as_it_is(MeshSolution solution);

  /// Whether refinement has ended because the next mesh would be too large.
  bool at_mesh_limit() const { return at_mesh_limit_; }

  /// Whether a replay confirms the cost and the constraints of an extremal from elsewhere.
  bool confirms(const Extremal& extremal);

private:
  Outcome conclude(MeshSolution solution, int meshes, Assessment assessment);
  Scheme next_scheme(const MeshSolution& current, const ErrorEstimate& errors) const;
  std::optional<std::string> obstacle(const ErrorEstimate& errors, int meshes, int floors,
                                      const Meshes& finer);
  bool needs_rows(Scheme scheme) const { return scheme == Scheme::radau || stated_; }
  ErrorEstimator& judge();
  void prepare();

  const SegmentedProblem& problem_;
  const Request& request_;
  MeshSolver& solver_;
  bool chooses_scheme_;
  std::optional<SegmentedProblem> stated_; ///< if some of the problem's controls are determined
  std::optional<ErrorEstimator> estimator_;
  std::optional<ErrorEstimator> stated_estimator_;
  std::optional<UnitFinder> unit_finder_;
  bool at_mesh_limit_ = false;
  int repeats_ = 0; ///< of the same mesh, in a row
};

} // namespace ocbench::transcription
