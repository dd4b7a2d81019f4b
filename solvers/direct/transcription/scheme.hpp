#pragma once

#include <ocbench/options.hpp>

namespace ocbench::transcription {

/// The rule that integrates the rates and the cost over an interval, and the form of the controls
/// on it. Those are linear unless it is said otherwise.
enum class Scheme {
  hermite_simpson,
  trapezoid,
  euler, ///< it holds the controls' first values
  /// Radau IIA collocation at three points, with quadratic controls. It is L-stable, and evaluates
  /// nothing at the start of an interval.
  radau,
  /// The same with straight controls. It is no option: the solver picks it for stiff dynamics.
  radau_linear,
};

OptionSpec scheme_option();
/// Nothing if the choice is left to the solver.
std::optional<Scheme> chosen_scheme(const Options& options);
/// The power of the step length with which the scheme's error falls.
int order_of(Scheme scheme);
/// The name in a record's details.
std::string name_of(Scheme scheme);

inline bool is_radau(Scheme scheme) {
  return scheme == Scheme::radau || scheme == Scheme::radau_linear;
}

/// The tableau of Radau IIA (Hairer and Wanner, Solving Ordinary Differential Equations II, table
/// IV.5.6). Its weights are the last row.
namespace radau {

inline constexpr int stages = 3;
inline constexpr double root6 = 2.449489742783178;
inline constexpr double nodes[stages] = {(4 - root6) / 10, (4 + root6) / 10, 1};
inline constexpr double matrix[stages][stages] = {
    {(88 - 7 * root6) / 360, (296 - 169 * root6) / 1800, (-2 + 3 * root6) / 225},
    {(296 + 169 * root6) / 1800, (88 + 7 * root6) / 360, (-2 - 3 * root6) / 225},
    {(16 - root6) / 36, (16 + root6) / 36, 1.0 / 9}};
inline constexpr const double* weights = matrix[stages - 1];

} // namespace radau

} // namespace ocbench::transcription
