#pragma once

#include <string_view>

#include <ocbench/matrix.hpp>

namespace ocbench {

/// A family of collocation points. A Radau interval has a point at its start or at its end, a
/// Lobatto interval at both, and a Gauss interval at neither.
struct Scheme {
  std::string_view name;
  bool has_start = false;
  bool has_end = false;

  int end_points() const { return (has_start ? 1 : 0) + (has_end ? 1 : 0); }
  bool operator==(const Scheme&) const = default;
};

inline constexpr Scheme lobatto_scheme{"Lobatto", true, true};
inline constexpr Scheme gauss_scheme{"Gauss", false, false};
inline constexpr Scheme left_radau_scheme{"left Radau", true, false};
inline constexpr Scheme right_radau_scheme{"right Radau", false, true};

/// The points of a control of degree 100.
inline constexpr int most_collocation_points = 101;

/// The points that lie strictly inside an interval from 0 to 1 that has `count` of them, in order.
/// They are computed once and kept.
const Vector& inner_points(const Scheme& scheme, int count);

} // namespace ocbench
