#include "reproduction/figure.hpp"

#include <cmath>
#include <set>
#include <stdexcept>

namespace ocbench {
namespace {

/// More stretches draw finer detail, and make a results file larger. Each keeps at most four
/// points.
constexpr std::size_t stretches = 200;

void thin(Curve& curve) {
  const std::size_t size = curve.x.size();
  if (size <= 3 * stretches) {
    return;
  }
  std::set<std::size_t> kept{size - 1};
  for (std::size_t stretch = 0; stretch < stretches; ++stretch) {
    const std::size_t first = stretch * size / stretches;
    std::size_t lowest = first;
    std::size_t highest = first;
    std::size_t gap = first;
    for (std::size_t i = first; i < (stretch + 1) * size / stretches; ++i) {
      lowest = curve.y[i] < curve.y[lowest] ? i : lowest;
      highest = curve.y[i] > curve.y[highest] ? i : highest;
      gap = std::isfinite(curve.y[i]) ? gap : i;
    }
    kept.insert({first, lowest, highest, gap});
  }
  Vector x;
  Vector y;
  for (const std::size_t i : kept) {
    x.push_back(curve.x[i]);
    y.push_back(curve.y[i]);
  }
  curve.x = std::move(x);
  curve.y = std::move(y);
}

} // namespace

Curve thinned(Curve curve) {
  thin(curve);
  return curve;
}

Figure thinned(Figure figure) {
  for (Panel& panel : figure.panels) {
    for (Curve& curve : panel.curves) {
      if (curve.x.size() != curve.y.size()) {
        throw std::invalid_argument(figure.place + ": the curve '" + curve.name +
                                    "' has not as many values of y as of x");
      }
      thin(curve);
    }
  }
  return figure;
}

} // namespace ocbench
