#pragma once

#include <vector>

#include <ocbench/functions.hpp>

namespace ocbench {

/// The polynomials that interpolate the points. List p holds each piece's factor of the p-th power
/// of the distance from its first knot. The knots increase; `previous` needs one, the others two.
std::vector<Vector> piece_coefficients(const Vector& x, const Vector& y,
                                       Interpolation interpolation);

} // namespace ocbench
