#pragma once

#include <string>
#include <utility>
#include <vector>

#include "report/drawing.hpp"
#include "report/standings.hpp"

// The charts of speed and accuracy.

namespace ocbench {

/// The share of all problems that a solver solves within each ratio to the fastest time: the
/// corners of Dolan and Moré's staircase, as (ratio, share).
std::vector<std::pair<double, double>> performance_profile(const Standings& standings,
                                                           const std::string& solver);

struct SolverGroup {
  std::string name;
  std::vector<std::string> solvers;
};

/// The families, with those that have only one solver put together.
std::vector<SolverGroup> solver_groups(const Standings& standings);

/// The class of a series that is in a chart, but is drawn only if the reader chooses it.
inline constexpr const char* hidden_pen = "pen off";

/// Each has one chart with a series for every solver, in the order of `solver_groups`. Of many
/// solvers, all but the best of each family are hidden.
Drawing profiles_drawing(const Standings& standings);
Drawing errors_drawing(const std::vector<Standings>& files);

/// A small chart for each group. It has none if the large chart already shows every solver.
Drawing family_profiles_drawing(const Standings& standings);

Drawing without_hidden(Drawing drawing);

/// All of these, without what is hidden.
std::vector<Drawing> speed_drawings(const std::vector<Standings>& files);

} // namespace ocbench
