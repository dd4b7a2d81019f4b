#pragma once

#include "direct/transcription/direct_method.hpp"
#include "direct/transcription/scaling.hpp"

namespace ocbench::transcription {

/// A discrete problem, and how its solve ended.
struct MeshSolution {
  std::unique_ptr<StagedProgram> program;
  PrimalDual point;
  Extremal extremal;
  Solution ending;
  /// Those with which the solve from a guess ended, to stand in for variables that do not move.
  Scales first_scales;

  bool converged() const { return ending.converged(); }
};

/// Solves a problem on one mesh at a time, from a guess or from a solution on another mesh.
class MeshSolver {
public:
  /// All three must outlive this.
  MeshSolver(const Problem& unit_problem, const Request& request, const ProgramSolver& solve);

  Formulation& formulation(Scheme scheme);
  Scaler& scaler() { return scaler_; }
  Scales scales_of(const MeshSolution& round) {
    return scaler_.from_solution(round.extremal, round.first_scales);
  }

  /// Starts again with new scales whenever the iterates outgrow those given.
  MeshSolution from_guess(Scheme scheme, const Extremal& guess, Scales scales, Goal goal);

  /// `gap` is how far the cost of `from` is thought to be from the new one. `rates` may be empty.
  MeshSolution from_solution(Scheme scheme, const Vector& mesh, const MeshSolution& from,
                             const Matrix& rates, double gap);

  /// For the solves that follow, as in Goal.
  double optimality;
  double feasibility;

private:
  MeshSolution solve_once(Scheme scheme, const Vector& mesh, const Scales& scales,
                          const Extremal& from, const Matrix& rates, Goal goal);

  const Problem& problem_;
  const Request& request_;
  const ProgramSolver& solve_;
  std::map<Scheme, Formulation> formulations_;
  Scaler scaler_;
};

} // namespace ocbench::transcription
