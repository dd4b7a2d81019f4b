#pragma once

#include <string>
#include <vector>

#include <ocbench/matrix.hpp>

namespace ocbench {

enum class Scale { linear, percent, logarithmic, logarithmic_seconds };

struct Axis {
  std::string title;
  Scale scale = Scale::linear;
  Vector includes; ///< values that it must reach, besides the data
};

/// A line, which breaks at what is not finite, or with `tips` a dot for each point.
struct Series {
  std::string attributes; ///< of its SVG group, such as its class
  Vector x;
  Vector y;
  std::vector<std::string> tips;
};

struct Chart {
  Axis x;
  Axis y;
  std::vector<Series> series;
  /// Dashed levels, such as bounds. One that is far from the data is left out.
  Vector levels;
  bool large = false;
};

/// Inline SVG, styled by page.css. The frame and each series take one line of text each.
std::string svg(const Chart& chart);

/// The class of the nth curve: its colour and its dashes.
std::string pen(std::size_t index);

/// A sample of a pen with a name beside it, for a legend.
std::string legend_entry(const std::string& css_class, const std::string& name);

} // namespace ocbench
