#pragma once

#include <string>
#include <vector>

#include <ocbench/matrix.hpp>

namespace ocbench {

enum class CurveStyle { line, dashed, points, line_and_points };

/// Curves of one name get one colour and one entry in the legend, in all panels of a figure. A line
/// breaks at a value that is not finite, or not positive on a logarithmic axis.
struct Curve {
  std::string name; ///< empty for a curve that needs no entry in the legend
  Vector x;
  Vector y; ///< as long as `x`
  CurveStyle style = CurveStyle::line;
};

struct PanelAxis {
  std::string label;
  bool logarithmic = false;
};

/// One pair of axes.
struct Panel {
  std::string title; ///< may be empty
  PanelAxis x;
  PanelAxis y;
  std::vector<Curve> curves;
  Vector levels; ///< heights of dashed horizontal lines, such as bounds
};

/// One of a paper's figures, drawn again from our own runs.
struct Figure {
  std::string place;   ///< "Figure 7.1"
  std::string caption; ///< in our words, with any difference from the printed figure
  /// The claims that it stands beside in the report, by their place up to its first comma:
  /// "Table 2". If empty, they are the claims at the figure's own place.
  std::string beside;
  std::vector<Panel> panels;
  std::string paper; ///< set by `reproduce`
};

/// A long curve cut down to a few hundred points that keep its peaks and breaks.
Curve thinned(Curve curve);
/// The figure with each curve thinned. Throws std::invalid_argument for a curve whose `x` and `y`
/// differ in length.
Figure thinned(Figure figure);

} // namespace ocbench
