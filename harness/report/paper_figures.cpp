#include "report/paper_figures.hpp"

#include <algorithm>
#include <map>

#include "report/findings.hpp"

namespace ocbench {
namespace {

AxisSettings axis_of(const PanelAxis& axis) {
  return {axis.label, axis.logarithmic ? Scale::logarithmic : Scale::linear};
}

/// In a figure that gives its dashes a meaning, the other curves are solid. Otherwise each pen has
/// its own dashes, so that curves differ in grey print too.
bool chooses_dashes(const Figure& figure) {
  return std::any_of(figure.panels.begin(), figure.panels.end(), [](const Panel& panel) {
    return std::any_of(panel.curves.begin(), panel.curves.end(),
                       [](const Curve& curve) { return curve.style == CurveStyle::dashed; });
  });
}

} // namespace

Drawing drawing_of(const Figure& figure) {
  const std::string citation = citation_of(figure.paper);
  const std::string author = citation.substr(0, citation.find(',', citation.find(" and ") + 1));
  Drawing drawing{figure.paper + " " + figure.place, "After " + figure.place + " of " + author,
                  figure.caption};
  const char* const plain = chooses_dashes(figure) ? " solid" : "";
  std::map<std::string, std::size_t> pens;
  for (const Panel& panel : figure.panels) {
    Chart chart{.x = axis_of(panel.x),
                .y = axis_of(panel.y),
                .levels = panel.levels,
                .large = figure.panels.size() == 1,
                .title = panel.title};
    for (const Curve& curve : panel.curves) {
      const bool points = curve.style == CurveStyle::points;
      chart.series.push_back({curve.name,
                              pen(pens.emplace(curve.name, pens.size()).first->second) +
                                  (curve.style == CurveStyle::dashed ? " dashed" : plain),
                              curve.x, curve.y, !points,
                              points || curve.style == CurveStyle::line_and_points});
    }
    drawing.charts.push_back(std::move(chart));
  }
  return drawing;
}

std::vector<Drawing> drawings_of(const std::vector<Figure>& figures) {
  std::vector<Drawing> drawings;
  std::transform(figures.begin(), figures.end(), std::back_inserter(drawings), drawing_of);
  return drawings;
}

} // namespace ocbench
