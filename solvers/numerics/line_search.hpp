#pragma once

#include <algorithm>
#include <cmath>
#include <limits>

/// Searches for the least value of a function along a ray. They allocate nothing, take a value that
/// is not finite as worse than any other, and return the best point tried, which need not be the
/// last. A step of 0 means that no decrease was found.
namespace ocbench {

struct LinePoint {
  double step = 0;
  double value = 0;
};

/// What is known of the function before the search.
struct Ray {
  double value = 0; ///< at step 0
  double slope = 0; ///< at step 0; leave it 0 if it is unknown
  double first_step = 1;
  double longest_step = std::numeric_limits<double>::max();
};

namespace line_search_detail {

inline constexpr int most_trials = 60;
inline constexpr double worst = std::numeric_limits<double>::infinity();

/// Three points in order of step, the middle one lowest. Unless `closed`, only `best` has meaning.
struct Bracket {
  LinePoint left, best, right;
  bool closed = false;

  void narrow(const LinePoint& point) {
    const bool before = point.step < best.step;
    if (point.value < best.value) {
      (before ? right : left) = best;
      best = point;
    } else {
      (before ? left : right) = point;
    }
  }

  /// The lowest point of the parabola through all three; NaN if there is none.
  double vertex() const {
    const double fall = (best.value - left.value) / (best.step - left.step);
    const double rise = (right.value - best.value) / (right.step - best.step);
    return 0.5 * (left.step + best.step - fall * (right.step - left.step) / (rise - fall));
  }

  bool holds(double step) const { return step > left.step && step < right.step; }
};

template <typename Objective>
LinePoint sample(Objective& objective, double step) {
  const double value = objective(step);
  return {step, std::isfinite(value) ? value : worst};
}

/// The lowest point of the parabola with the ray's value and slope that passes through `point`.
inline double tangent_vertex(const Ray& ray, const LinePoint& point) {
  const double excess = point.value - ray.value - ray.slope * point.step;
  return excess > 0 ? -0.5 * ray.slope * point.step * point.step / excess : worst;
}

/// Shortens the step from `far`, which is no lower than the start, until the value falls.
template <typename Objective>
Bracket retreat(Objective& objective, const Ray& ray, LinePoint far) {
  const LinePoint start{0, ray.value};
  const double round_off = std::numeric_limits<double>::epsilon() * std::abs(ray.value);
  const bool sloped = ray.slope < 0;
  for (int trial = 0; trial < most_trials && (!sloped || -ray.slope * far.step > round_off);
       ++trial) {
    const double step =
        sloped ? std::clamp(tangent_vertex(ray, far), far.step / 20, far.step / 2) : far.step / 4;
    const LinePoint near = sample(objective, step);
    if (near.value < ray.value) {
      return {start, near, far, true};
    }
    far = near;
  }
  return {start, start, start, false};
}

/// Lengthens the step from `best` until the value stops falling, which it also does where a
/// truncated path has become flat.
template <typename Objective>
Bracket advance(Objective& objective, const Ray& ray, LinePoint left, LinePoint best) {
  for (int trial = 0; trial < most_trials && best.step < ray.longest_step; ++trial) {
    const double growth = trial < 3 ? 2 : 4;
    const LinePoint far = sample(objective, std::min(growth * best.step, ray.longest_step));
    if (far.value >= best.value) {
      return {left, best, far, true};
    }
    left = best;
    best = far;
  }
  return {left, best, best, false};
}

template <typename Objective>
Bracket enclose(Objective& objective, const Ray& ray, const LinePoint& point) {
  return point.value < ray.value ? advance(objective, ray, {0, ray.value}, point)
                                 : retreat(objective, ray, point);
}

} // namespace line_search_detail

/// A cheap search. It fits a parabola to the slope and one trial, and stops at its vertex if the
/// value there bears the fit out. Otherwise it brackets a minimum and fits one more parabola.
template <typename Objective>
LinePoint quadratic_fit_search(Objective&& objective, const Ray& ray) {
  using namespace line_search_detail;
  const LinePoint start{0, ray.value};
  const LinePoint first = sample(objective, std::min(ray.first_step, ray.longest_step));
  const double vertex = ray.slope < 0 ? tangent_vertex(ray, first) : worst;
  Bracket bracket;
  if (vertex > 1e-6 * first.step && vertex < std::min(1e3 * first.step, ray.longest_step)) {
    const LinePoint fitted = sample(objective, vertex);
    const double promised = 0.5 * ray.slope * vertex;
    if (std::abs(fitted.value - ray.value - promised) <= -0.01 * promised) {
      return fitted.value <= first.value ? fitted : first;
    }
    const LinePoint& near = vertex < first.step ? fitted : first;
    const LinePoint& far = vertex < first.step ? first : fitted;
    if (near.value >= ray.value) {
      bracket = retreat(objective, ray, near);
    } else if (far.value >= near.value) {
      bracket = {start, near, far, true};
    } else {
      bracket = advance(objective, ray, near, far);
    }
  } else {
    bracket = enclose(objective, ray, first);
  }
  if (bracket.closed && bracket.holds(bracket.vertex())) {
    bracket.narrow(sample(objective, bracket.vertex()));
  }
  return bracket.best;
}

/// Finds a local minimum to a relative `accuracy` in the step, or as nearly as round-off in the
/// values allows, by parabolas with golden sections as a safeguard.
template <typename Objective>
LinePoint accurate_search(Objective&& objective, const Ray& ray, double accuracy = 1e-7) {
  using namespace line_search_detail;
  constexpr double golden = 0.381966011250105;
  const LinePoint first = sample(objective, std::min(ray.first_step, ray.longest_step));
  Bracket bracket = enclose(objective, ray, first);
  if (!bracket.closed && bracket.best.step == ray.longest_step) {
    // The minimum may lie just short of the limit.
    const LinePoint inside = sample(objective, (1 - 1e-4) * ray.longest_step);
    if (inside.value < bracket.best.value && inside.step > bracket.left.step) {
      bracket = {bracket.left, inside, bracket.best, true};
    }
  }
  double last_width = worst;
  double earlier_width = worst;
  for (int trial = 0; bracket.closed && trial < 2 * most_trials; ++trial) {
    const double best = bracket.best.step;
    const double width = bracket.right.step - bracket.left.step;
    const double least_move = accuracy * best;
    if (width <= 3 * least_move) {
      break;
    }
    const double wider_side =
        (2 * best < bracket.left.step + bracket.right.step ? bracket.right : bracket.left).step -
        best;
    double step = bracket.vertex();
    if (std::abs(step - best) < least_move) {
      step = best + std::copysign(least_move, wider_side);
    } else if (!bracket.holds(step) || width > 0.5 * earlier_width) {
      step = best + golden * wider_side;
    }
    bracket.narrow(sample(objective, step));
    earlier_width = last_width;
    last_width = width;
  }
  return bracket.best;
}

} // namespace ocbench
