#include "report/axis.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <ocbench/problem.hpp>

#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr double largest_drawn = 1e150;
// Data that pass a tick by round-off or by a solver's tolerance do not earn another tick.
constexpr double slack = 0.02;

double round_step(double span) {
  const double least = span / 5 * (1 - slack);
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double multiple : {1, 2, 5}) {
    if (multiple * decade >= least) {
      return multiple * decade;
    }
  }
  return 10 * decade;
}

std::string decade_label(Scale scale, int exponent) {
  if (scale == Scale::logarithmic_seconds) {
    const int unit = exponent >= 0 ? 0 : exponent >= -3 ? 1 : 2;
    const char* const names[] = {"s", "ms", "µs"};
    return fmt::format("{} {}", figure(std::pow(10, exponent + 3 * unit)), names[unit]);
  }
  return exponent >= 0 && exponent <= 3 ? figure(std::pow(10, exponent))
                                        : fmt::format("1e{}", exponent);
}

} // namespace

Axis::Axis(Scale scale, const Vector& values, bool round_ends)
    : scale_(scale), low_(infinity), high_(-infinity) {
  for (const double value : values) {
    whole_ = whole_ && (!std::isfinite(value) || value == std::round(value));
    if (const double at = position(value); !std::isnan(at)) {
      low_ = std::min(low_, at);
      high_ = std::max(high_, at);
    }
  }
  if (low_ > high_) {
    low_ = high_ = 0;
  }
  if (scale == Scale::linear || scale == Scale::percent) {
    fit_linear(round_ends);
  } else {
    fit_decades();
  }
}

double Axis::position(double value) const {
  const double at = scale_ == Scale::linear || scale_ == Scale::percent ? value : std::log10(value);
  return std::abs(at) <= largest_drawn ? at : std::nan("");
}

double Axis::share(double value) const { return (position(value) - low_) / (high_ - low_); }

void Axis::fit_linear(bool round_ends) {
  // A constant with noise on it is drawn as a constant.
  const double size = std::max(std::abs(low_), std::abs(high_));
  if (high_ - low_ <= std::max((round_ends ? 1e-6 : 1e-12) * size, 1e-13)) {
    const double margin = size > 1e-12 ? 0.1 * size : 1;
    low_ -= margin;
    high_ += margin;
  }
  // Counts, such as iterations, get no ticks between whole numbers.
  const double step =
      std::max(round_step(high_ - low_), whole_ && !round_ends && high_ - low_ >= 2 ? 1.0 : 0.0);
  if (round_ends) {
    low_ = step * std::floor(low_ / step + slack);
    high_ = step * std::ceil(high_ / step - slack);
  }
  const double first = std::ceil(low_ / step - slack);
  const double last = std::floor(high_ / step + slack);
  const int digits =
      static_cast<int>(std::log10(std::max(std::abs(first), std::abs(last)) + 1)) + 2;
  for (int i = 0; i <= last - first; ++i) {
    const double value = (first + i) * step;
    ticks_.push_back({share(value), scale_ == Scale::percent ? figure(100 * value) + "%"
                                                             : figure(value, std::max(digits, 5))});
  }
}

void Axis::fit_decades() {
  low_ = std::floor(low_ + 1e-9);
  high_ = std::max(std::ceil(high_ - 1e-9), low_ + 1);
  const int stride = static_cast<int>(std::ceil((high_ - low_) / 6));
  for (int exponent = static_cast<int>(low_); exponent <= high_; ++exponent) {
    if (exponent % stride == 0) {
      ticks_.push_back({(exponent - low_) / (high_ - low_), decade_label(scale_, exponent)});
    }
  }
}

} // namespace ocbench
