#include "report/chart.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/ruler.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr std::size_t pens = 10; // as in page.css
constexpr double invisible = 0.2;

struct Pixel {
  double x;
  double y;

  bool drawable() const { return !std::isnan(x) && !std::isnan(y); }
};

/// The rectangle that holds the data.
struct Plane {
  Ruler x;
  Ruler y;
  int width;
  int height;
  int left;
  int right;
  int top;
  int bottom;

  double across(double share) const { return left + share * (right - left); }
  double down(double share) const { return bottom - share * (bottom - top); }
  Pixel pixel(const Series& series, std::size_t i) const {
    return {across(x.share(series.x[i])), down(y.share(series.y[i]))};
  }
};

std::string tenths(double value) { return figure(std::round(10 * value) / 10); }

Plane fit_plane(const Chart& chart) {
  Vector xs = chart.x.includes;
  Vector ys = chart.y.includes;
  for (const Series& series : chart.series) {
    xs.insert(xs.end(), series.x.begin(), series.x.end());
    ys.insert(ys.end(), series.y.begin(), series.y.end());
  }
  const Ruler data(chart.y.scale, ys, true);
  for (const double level : chart.levels) {
    if (std::abs(data.share(level) - 0.5) < 1.5) {
      ys.push_back(level);
    }
  }
  const Ruler y(chart.y.scale, ys, true);
  int label_width = 4;
  for (const Ruler::Tick& tick : y.ticks()) {
    label_width = std::max(label_width, static_cast<int>(text_width(tick.label)));
  }
  const int width = chart.large ? 520 : 320;
  const int height = chart.large ? 360 : 200;
  // A large chart's letters grow on a narrow screen.
  const int letter = chart.large ? 10 : 7;
  return {Ruler(chart.x.scale, xs, false),
          y,
          width,
          height,
          letter * (label_width + 3) + 4,
          width - 2 * letter - 4,
          10,
          height - 5 * letter - 2};
}

std::string frame(const Chart& chart, const Plane& plane) {
  std::string grid;
  std::string labels;
  for (const Ruler::Tick& tick : plane.x.ticks()) {
    const std::string x = tenths(plane.across(tick.share));
    grid += fmt::format("M{} {}V{}", x, plane.top, plane.bottom);
    labels += fmt::format("<text x={} y={} dy=1.4em>{}</text>", x, plane.bottom, tick.label);
  }
  labels += "<g class=y>";
  for (const Ruler::Tick& tick : plane.y.ticks()) {
    const std::string y = tenths(plane.down(tick.share));
    grid += fmt::format("M{} {}H{}", plane.left, y, plane.right);
    labels += fmt::format("<text x={} y={}>{}</text>", plane.left - 6, y, tick.label);
  }
  std::string levels;
  for (const double level : chart.levels) {
    if (const double share = plane.y.share(level); std::abs(share - 0.5) < 0.51) {
      levels += fmt::format("M{} {}H{}", plane.left, tenths(plane.down(share)), plane.right);
    }
  }
  return fmt::format(
      "<svg class='chart{0}' viewBox='0 0 {1} {2}' role=img aria-label='{3} against {4}'>"
      "<path class=grid d='{5}'/>{6}</g><text class=title x={7} y={8}>{4}</text>"
      "<text class=title transform='translate(0 {9})rotate(-90)' dy=1em>{3}</text>{10}\n",
      chart.large ? " large" : "", plane.width, plane.height,
      html_text(shortened(chart.y.title, chart.large ? 44 : 26)), html_text(chart.x.title), grid,
      labels, tenths(plane.across(0.5)), plane.height - 5, tenths(plane.down(0.5)),
      levels.empty() ? "" : "<path class=level d='" + levels + "'/>");
}

double distance_to_segment(Pixel point, Pixel from, Pixel to) {
  const double dx = to.x - from.x;
  const double dy = to.y - from.y;
  const double along = std::clamp(
      ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy + 1e-12), 0.0, 1.0);
  return std::hypot(point.x - from.x - along * dx, point.y - from.y - along * dy);
}

/// The path through the points, without those that no eye would miss (Douglas and Peucker).
std::string stroke(const std::vector<Pixel>& points) {
  if (points.empty()) {
    return {};
  }
  std::string path = fmt::format("M{} {}", tenths(points[0].x), tenths(points[0].y));
  std::size_t from = 0;
  for (std::vector<std::size_t> ends{points.size() - 1}; !ends.empty();) {
    const std::size_t to = ends.back();
    std::size_t farthest = to;
    double distance = invisible;
    for (std::size_t i = from + 1; i < to; ++i) {
      if (const double off = distance_to_segment(points[i], points[from], points[to]);
          off > distance) {
        distance = off;
        farthest = i;
      }
    }
    if (farthest == to) {
      path += fmt::format(" {} {}", tenths(points[to].x), tenths(points[to].y));
      from = to;
      ends.pop_back();
    } else {
      ends.push_back(farthest);
    }
  }
  return path;
}

std::string line(const Series& series, const Plane& plane) {
  std::string path;
  std::vector<Pixel> points;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    if (const Pixel point = plane.pixel(series, i); point.drawable()) {
      points.push_back(point);
    } else {
      path += stroke(points);
      points.clear();
    }
  }
  return "<path d='" + path + stroke(points) + "'/>";
}

std::string dots(const Series& series, const Plane& plane) {
  std::string text;
  for (std::size_t i = 0; i < series.tips.size(); ++i) {
    if (const Pixel point = plane.pixel(series, i); point.drawable()) {
      text += fmt::format("<circle cx={} cy={} r=3.6><title>{}</title></circle>", tenths(point.x),
                          tenths(point.y), html_text(series.tips[i]));
    }
  }
  return text;
}

} // namespace

std::string svg(const Chart& chart) {
  const Plane plane = fit_plane(chart);
  std::string text = frame(chart, plane);
  for (const Series& series : chart.series) {
    text += fmt::format("<g {}>{}</g>\n", series.attributes,
                        series.tips.empty() ? line(series, plane) : dots(series, plane));
  }
  return text + "</svg>";
}

std::string pen(std::size_t index) { return fmt::format("pen p{}", index % pens); }

std::string legend_entry(const std::string& css_class, const std::string& name) {
  return fmt::format(
      "<span class=key><svg viewBox='0 0 26 10' class='{}'><path d='M1 5H25'/></svg>{}</span>",
      css_class, html_text(name));
}

} // namespace ocbench
