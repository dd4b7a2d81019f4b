#pragma once

#include <functional>

#include <ocbench/solver.hpp>

#include "transcription/staged_program.hpp"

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
  double barrier = 0.1;
  /// A bolder attempt has failed: take no short cuts.
  bool careful = false;
};

/// Moves `point` to a solution of `program`, counting its iterations in `progress`. Of what it
/// returns only the status, the message and the claimed cost are read.
using ProgramSolver = std::function<Solution(StagedProgram& program, const Goal& goal,
                                             Progress& progress, PrimalDual& point)>;

/// The options that `solve_directly` reads.
std::vector<OptionSpec> direct_options();

/// Transcribes a problem and solves it: on `request.steps` equal intervals, or else on meshes that
/// are refined until the estimated errors are within the tolerance. If the problem's own guess
/// leads nowhere, other starts are tried.
Solution solve_directly(const Problem& problem, const Request& request, const ProgramSolver& solve);

} // namespace ocbench::transcription
