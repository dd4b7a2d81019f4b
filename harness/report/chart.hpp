#pragma once

#include <string>
#include <vector>

#include <ocbench/matrix.hpp>

namespace ocbench {

enum class Scale { linear, percent, logarithmic, logarithmic_seconds };

struct AxisSettings {
  std::string title;
  Scale scale = Scale::linear;
  Vector includes; ///< values that it must reach, besides the data
};

/// A line, which breaks at what is not finite, or a dot for each point, or both.
struct Series {
  std::string name; ///< for the legend and the CSV file
  std::string css_class;
  Vector x;
  Vector y;
  bool line = true;
  bool dots = false;
  std::vector<std::string> tips; ///< shown when the pointer rests on a dot
  std::string attributes;        ///< further ones of its SVG group
};

/// A vertical line, such as where two phases meet.
struct Marker {
  double x = 0;
  std::string name; ///< for the legend
  std::string css_class;
};

struct Chart {
  AxisSettings x;
  AxisSettings y;
  std::vector<Series> series;
  /// Dashed levels, such as bounds. One that is far from the data is left out.
  Vector levels;
  bool large = false;
  std::string title;       ///< of a panel among several
  std::string levels_name; ///< what the levels are, for the legend
  std::vector<Marker> markers;
};

/// The chart's size in its own units, which are pixels when it is not scaled.
int width_of(const Chart& chart);
int height_of(const Chart& chart);

/// The chart's shapes, styled by chart.css. The frame and each series take one line of text each.
std::string svg_shapes(const Chart& chart);
/// The shapes as an SVG element for a page.
std::string svg(const Chart& chart);

/// The class of the nth curve: its colour and its dashes.
std::string pen(std::size_t index);

/// A short sample of a series' line and dots, 26 wide and 10 high.
std::string legend_sample(const Series& series);
/// The sample with the series' name beside it, for a page.
std::string legend_entry(const Series& series);

} // namespace ocbench
