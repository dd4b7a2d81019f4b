#pragma once

#include <functional>

#include <ocbench/solver.hpp>

#include "direct/transcription/staged_program.hpp"

namespace ocbench::transcription {

/// What is asked of one solve of a staged program.
struct Goal {
  /// The error allowed in the cost, relative to `cost_unit`.
  double optimality = 1e-8;
  /// The sum of the scaled defects, and the scaled error in any other row, that is allowed.
  double feasibility = 1e-8;
  /// The multipliers are good estimates, and the point is near the solution.
  bool warm = false;
  /// The barrier parameter to start with, relative to the cost's scale.
  double barrier = 0.01;
  /// A bolder attempt has failed: take no short cuts.
  bool careful = false;
  /// Begin with a penalty in place of the rows, if the solver can.
  bool elastic = false;
  /// The solver may stop, with the detail `outgrown_scales`, to be called again with new ones.
  bool may_rescale = false;
  /// The program has no cost, and any point that roughly meets its rows will do.
  bool feasibility_only = false;
};

inline constexpr const char* outgrown_scales = "outgrown_scales";
/// A detail by which a solver that can start elastically says that other local optima are likely.
inline constexpr const char* met_nonconvexity = "met_nonconvexity";

/// Moves `point` to a solution of `program`, counting its iterations in `progress`. Of what it
/// returns only the status, the message, the claimed cost and those details are read.
using ProgramSolver = std::function<Solution(StagedProgram& program, const Goal& goal,
                                             Progress& progress, PrimalDual& point)>;

/// The options that `solve_directly` reads.
std::vector<OptionSpec> direct_options();

/// Transcribes a problem and solves it: on `request.steps` equal intervals, or else on meshes that
/// are refined until the estimated errors are within the tolerance. If the problem's own guess
/// leads nowhere, other starts are tried.
Solution solve_directly(const Problem& problem, const Request& request, const ProgramSolver& solve);

} // namespace ocbench::transcription
