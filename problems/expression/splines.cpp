// Each cubic is found through its slopes at the knots. The splines follow de Boor, "A Practical
// Guide to Splines", chapter IV, and pchip follows Moler, "Numerical Computing with MATLAB", 3.4.
#include "expression/splines.hpp"

#include <cmath>

namespace ocbench {
namespace {

/// The pieces' widths, and the slopes of their chords.
struct Chords {
  Vector widths;
  Vector slopes;
};

/// own * s[end] + next * s[its neighbour] = right, in the slopes s at the knots.
struct EndCondition {
  double own;
  double next;
  double right;
};

/// `outer` is the piece at this end, and `inner` is its neighbour.
EndCondition end_condition(const Chords& chords, std::size_t outer, std::size_t inner,
                           bool natural) {
  const auto& [h, slope] = chords;
  if (natural) {
    return {2, 1, 3 * slope[outer]};
  }
  // With three knots the two conditions coincide, and the parabola through them is taken.
  if (h.size() == 2) {
    return {1, 1, 2 * slope[outer]};
  }
  const double both = h[outer] + h[inner];
  return {h[inner], both,
          ((h[outer] + 2 * both) * h[inner] * slope[outer] + h[outer] * h[outer] * slope[inner]) /
              both};
}

/// The second derivative is continuous at each inner knot, which gives a tridiagonal system.
Vector spline_slopes(const Chords& chords, bool natural) {
  const auto& [h, slope] = chords;
  const std::size_t last = h.size();
  Vector diagonal(last + 1);
  Vector above(last + 1);
  Vector right(last + 1);
  const auto eliminate = [&](std::size_t i, double below, double own, double value) {
    const double factor = below / diagonal[i - 1];
    diagonal[i] = own - factor * above[i - 1];
    right[i] = value - factor * right[i - 1];
  };
  const EndCondition start = end_condition(chords, 0, 1, natural);
  diagonal[0] = start.own;
  above[0] = start.next;
  right[0] = start.right;
  for (std::size_t i = 1; i < last; ++i) {
    above[i] = h[i - 1];
    eliminate(i, h[i], 2 * (h[i - 1] + h[i]), 3 * (h[i] * slope[i - 1] + h[i - 1] * slope[i]));
  }
  const EndCondition end = end_condition(chords, last - 1, last - 2, natural);
  eliminate(last, end.next, end.own, end.right);

  right[last] /= diagonal[last];
  for (std::size_t i = last; i-- > 0;) {
    right[i] = (right[i] - above[i] * right[i + 1]) / diagonal[i];
  }
  return right;
}

int sign_of(double value) { return value > 0 ? 1 : value < 0 ? -1 : 0; }

/// The slope of the parabola through three points, limited so that the piece stays monotone.
double pchip_end_slope(const Chords& chords, std::size_t outer, std::size_t inner) {
  const auto& [h, slope] = chords;
  const double estimate =
      ((2 * h[outer] + h[inner]) * slope[outer] - h[outer] * slope[inner]) / (h[outer] + h[inner]);
  if (sign_of(estimate) != sign_of(slope[outer])) {
    return 0;
  }
  const bool turns = sign_of(slope[outer]) != sign_of(slope[inner]);
  return turns && std::abs(estimate) > 3 * std::abs(slope[outer]) ? 3 * slope[outer] : estimate;
}

/// A weighted harmonic mean of the two chords' slopes, and zero at a turning point.
Vector pchip_slopes(const Chords& chords) {
  const auto& [h, slope] = chords;
  const std::size_t last = h.size();
  Vector slopes(last + 1);
  for (std::size_t i = 1; i < last; ++i) {
    if (sign_of(slope[i - 1]) * sign_of(slope[i]) > 0) {
      const double before = 2 * h[i] + h[i - 1];
      const double after = h[i] + 2 * h[i - 1];
      slopes[i] = (before + after) / (before / slope[i - 1] + after / slope[i]);
    }
  }
  slopes[0] = pchip_end_slope(chords, 0, 1);
  slopes[last] = pchip_end_slope(chords, last - 1, last - 2);
  return slopes;
}

} // namespace

std::vector<Vector> piece_coefficients(const Vector& x, const Vector& y,
                                       Interpolation interpolation) {
  if (interpolation == Interpolation::previous) {
    return {y};
  }
  const std::size_t pieces = x.size() - 1;
  Chords chords{Vector(pieces), Vector(pieces)};
  for (std::size_t i = 0; i < pieces; ++i) {
    chords.widths[i] = x[i + 1] - x[i];
    chords.slopes[i] = (y[i + 1] - y[i]) / chords.widths[i];
  }
  std::vector<Vector> coefficients{Vector(y.begin(), y.end() - 1), chords.slopes};
  if (interpolation == Interpolation::linear) {
    return coefficients;
  }
  coefficients.resize(4, Vector(pieces));
  if (pieces == 1) {
    return coefficients;
  }
  const Vector slopes = interpolation == Interpolation::pchip
                            ? pchip_slopes(chords)
                            : spline_slopes(chords, interpolation == Interpolation::natural);
  for (std::size_t i = 0; i < pieces; ++i) {
    const double h = chords.widths[i];
    const double bend = (slopes[i] + slopes[i + 1] - 2 * chords.slopes[i]) / h;
    coefficients[1][i] = slopes[i];
    coefficients[2][i] = (chords.slopes[i] - slopes[i]) / h - bend;
    coefficients[3][i] = bend / h;
  }
  return coefficients;
}

} // namespace ocbench
