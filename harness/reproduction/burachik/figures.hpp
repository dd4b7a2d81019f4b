#pragma once

#include <ocbench/solution.hpp>

#include "reproduction/figure.hpp"

namespace ocbench::burachik {

/// Figures 1 to 3, from the paper's runs of Case 2 on 1,000 nodes.
std::vector<Figure> draw_figures(const Solution& oscillator, const Solution& spring_mass,
                                 const Solution& oscillator_by_ipopt);

} // namespace ocbench::burachik
