#include "report/chart.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "report/axis.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr std::size_t pens = 10; // as in chart.css
/// A point that is closer than this many pixels to the line through its neighbours is left out.
constexpr double least_deviation = 0.2;

struct Pixel {
  double x;
  double y;

  bool drawable() const { return !std::isnan(x) && !std::isnan(y); }
};

/// The rectangle that holds the data.
struct PlotArea {
  Axis x;
  Axis y;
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

PlotArea fit_area(const Chart& chart) {
  Vector xs = chart.x.includes;
  Vector ys = chart.y.includes;
  for (const Series& series : chart.series) {
    xs.insert(xs.end(), series.x.begin(), series.x.end());
    ys.insert(ys.end(), series.y.begin(), series.y.end());
  }
  const Axis data(chart.y.scale, ys, true);
  for (const double level : chart.levels) {
    if (std::abs(data.share(level) - 0.5) < 1.5) {
      ys.push_back(level);
    }
  }
  const Axis y(chart.y.scale, ys, true);
  int label_width = 4;
  for (const Axis::Tick& tick : y.ticks()) {
    label_width = std::max(label_width, static_cast<int>(text_width(tick.label)));
  }
  const int width = width_of(chart);
  const int height = height_of(chart);
  // A large chart's letters grow on a narrow screen.
  const int letter = chart.large ? 10 : 7;
  return {Axis(chart.x.scale, xs, false),
          y,
          width,
          height,
          letter * (label_width + 3) + 4,
          width - 2 * letter - 4,
          10,
          height - 5 * letter - 2};
}

std::string path_element(const std::string& css_class, const std::string& path) {
  return path.empty() ? "" : fmt::format("<path class='{}' d='{}'/>", css_class, path);
}

std::string frame(const Chart& chart, const PlotArea& area) {
  std::string grid;
  std::string labels;
  for (const Axis::Tick& tick : area.x.ticks()) {
    const std::string x = tenths(area.across(tick.share));
    grid += fmt::format("M{} {}V{}", x, area.top, area.bottom);
    labels += fmt::format("<text x='{}' y='{}' dy='1.4em'>{}</text>", x, area.bottom, tick.label);
  }
  labels += "<g class='y'>";
  for (const Axis::Tick& tick : area.y.ticks()) {
    const std::string y = tenths(area.down(tick.share));
    grid += fmt::format("M{} {}H{}", area.left, y, area.right);
    labels += fmt::format("<text x='{}' y='{}' dy='.35em'>{}</text>", area.left - 6, y, tick.label);
  }
  std::string levels;
  for (const double level : chart.levels) {
    if (const double share = area.y.share(level); std::abs(share - 0.5) < 0.51) {
      levels += fmt::format("M{} {}H{}", area.left, tenths(area.down(share)), area.right);
    }
  }
  std::string markers;
  for (const Marker& marker : chart.markers) {
    if (const double share = area.x.share(marker.x); std::abs(share - 0.5) < 0.51) {
      markers += path_element(marker.css_class, fmt::format("M{} {}V{}", tenths(area.across(share)),
                                                            area.top, area.bottom));
    }
  }
  return fmt::format(
      "{}{}</g><text class='title' x='{}' y='{}'>{}</text>"
      "<text class='title' transform='translate(0 {})rotate(-90)' dy='1em'>{}</text>{}{}\n",
      path_element("grid", grid), labels, tenths(area.across(0.5)), area.height - 5,
      html_text(shortened(chart.x.title, chart.large ? 64 : 42)), tenths(area.down(0.5)),
      html_text(shortened(chart.y.title, chart.large ? 48 : 30)), path_element("level", levels),
      markers);
}

double distance_to_segment(Pixel point, Pixel from, Pixel to) {
  const double dx = to.x - from.x;
  const double dy = to.y - from.y;
  const double along = std::clamp(
      ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy + 1e-12), 0.0, 1.0);
  return std::hypot(point.x - from.x - along * dx, point.y - from.y - along * dy);
}

/// The path through the points, simplified (Douglas and Peucker).
std::string stroke(const std::vector<Pixel>& points) {
  if (points.empty()) {
    return {};
  }
  std::string path = fmt::format("M{} {}", tenths(points[0].x), tenths(points[0].y));
  std::size_t from = 0;
  for (std::vector<std::size_t> ends{points.size() - 1}; !ends.empty();) {
    const std::size_t to = ends.back();
    std::size_t farthest = to;
    double distance = least_deviation;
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

std::string line(const Series& series, const PlotArea& area) {
  std::string path;
  std::vector<Pixel> points;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    if (const Pixel point = area.pixel(series, i); point.drawable()) {
      points.push_back(point);
    } else {
      path += stroke(points);
      points.clear();
    }
  }
  return "<path d='" + path + stroke(points) + "'/>";
}

std::string dots(const Series& series, const PlotArea& area, bool large) {
  std::string text;
  for (std::size_t i = 0; i < series.x.size(); ++i) {
    if (const Pixel point = area.pixel(series, i); point.drawable()) {
      text += fmt::format(
          "<circle cx='{}' cy='{}' r='{}'{}", tenths(point.x), tenths(point.y), large ? 3.4 : 2.4,
          i < series.tips.size() ? "><title>" + html_text(series.tips[i]) + "</title></circle>"
                                 : "/>");
    }
  }
  return text;
}

} // namespace

int width_of(const Chart& chart) { return chart.large ? 520 : 320; }

int height_of(const Chart& chart) { return chart.large ? 360 : 220; }

std::string svg_shapes(const Chart& chart) {
  const PlotArea area = fit_area(chart);
  std::string text = frame(chart, area);
  for (const Series& series : chart.series) {
    text += fmt::format("<g class='{}'{}{}>{}{}</g>\n", series.css_class,
                        series.attributes.empty() ? "" : " ", series.attributes,
                        series.line ? line(series, area) : "",
                        series.dots ? dots(series, area, chart.large) : "");
  }
  return text;
}

std::string svg(const Chart& chart) {
  return fmt::format(
      "<svg class='chart{}' viewBox='0 0 {} {}' role=img aria-label='{} against {}'>{}</svg>",
      chart.large ? " large" : "", width_of(chart), height_of(chart), html_text(chart.y.title),
      html_text(chart.x.title), svg_shapes(chart));
}

std::string pen(std::size_t index) { return fmt::format("pen p{}", index % pens); }

std::string legend_sample(const Series& series) {
  return std::string(series.line ? "<path d='M1 5H25'/>" : "") +
         (series.dots ? "<circle cx='13' cy='5' r='3'/>" : "");
}

std::string legend_entry(const Series& series) {
  return fmt::format("<span class=key><svg viewBox='0 0 26 10' class='{}' {}>{}</svg>{}</span>",
                     series.css_class, series.attributes, legend_sample(series),
                     html_text(series.name));
}

} // namespace ocbench
