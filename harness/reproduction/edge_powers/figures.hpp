#pragma once

#include <functional>

#include <ocbench/solution.hpp>

#include "reproduction/figure.hpp"

namespace ocbench::edge_powers {

struct FigureRuns {
  /// The paper's run of a solver on a problem, or that run stopped after so many iterations.
  std::function<const Solution&(const std::string& problem, const std::string& solver,
                                std::optional<int> iterations)>
      stopped;
  /// The minimum of a problem with the paper's penalties, on its mesh.
  std::function<const Solution&(const std::string& problem)> minimum;
};

/// Figures 5 to 16. The first four are diagrams.
std::vector<Figure> draw_figures(const FigureRuns& runs);

} // namespace ocbench::edge_powers
