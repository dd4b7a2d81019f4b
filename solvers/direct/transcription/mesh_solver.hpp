#pragma once

#include "direct/transcription/direct_method.hpp"
#include "direct/transcription/scaling.hpp"
#include "direct/transcription/transfer.hpp"

namespace ocbench::transcription {

/// The share of the tolerance that is left to the solve of a discrete problem.
inline constexpr double solve_share = 1e-2;

/// A detail of an ending: the cost kept improving while a variable grew without limit.
inline constexpr const char* ran_off = "ran_off";

/// What a solve on one set of meshes has reached, and how it ended.
struct MeshSolution {
  Extremal extremal;
  Solution ending;
  Scheme scheme = Scheme::hermite_simpson;
  Scales scales; ///< of the program that was solved
  /// Those with which the solve from a guess ended, to stand in for variables that do not move.
  Scales first_scales;

  bool converged() const { return ending.converged(); }
};

/// Solves a problem on one set of meshes at a time, from a guess or from a solution on others.
class MeshSolver {
public:
  /// All three must outlive this.
  MeshSolver(const SegmentedProblem& problem, const Request& request, const ProgramSolver& solve);

  Formulations& formulations(Scheme scheme);
  Scaler& scaler() { return scaler_; }
  Scales scales_of(const MeshSolution& solution) {
    return scaler_.from_solution(solution.extremal, solution.first_scales);
  }

  /// Starts again with new scales whenever the iterates outgrow those given.
  MeshSolution from_guess(Scheme scheme, const Extremal& guess, Scales scales, Goal goal);

  /// `gap` is how far the cost of `from` is thought to be from the new one.
  MeshSolution from_solution(Scheme scheme, const Meshes& meshes, const MeshSolution& from,
                             Between between, double gap);

  /// Gives the next three the values that they have before any refinement.
  void reset_tolerances();

  /// For the solves that follow: as in Goal, and as in Scales.
  double optimality = 0;
  double feasibility = 0;
  double most_cost_unit = infinity;

private:
  MeshSolution solve_once(Scheme scheme, const Meshes& meshes, Scales scales, const Extremal& from,
                          Between between, Goal goal);

  void name_runaway(const Scales& first, MeshSolution& result);

  const SegmentedProblem& problem_;
  const Request& request_;
  const ProgramSolver& solve_;
  std::map<Scheme, Formulations> formulations_;
  Scaler scaler_;
};

} // namespace ocbench::transcription
