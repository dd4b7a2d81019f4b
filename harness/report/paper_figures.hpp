#pragma once

#include <vector>

#include "report/drawing.hpp"
#include "reproduction/figure.hpp"

namespace ocbench {

/// A paper's figure as charts, with a colour for each name of a curve.
Drawing drawing_of(const Figure& figure);
std::vector<Drawing> drawings_of(const std::vector<Figure>& figures);

} // namespace ocbench
