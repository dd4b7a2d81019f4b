#include "report/drawing.hpp"

#include <algorithm>
#include <cctype>
#include <cmath>
#include <filesystem>
#include <set>

#include <fmt/format.h>

#include "report/assets.hpp"
#include "report/words.hpp"
#include "text/files.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

// Sizes in pixels.
constexpr int sheet_margin = 16;
constexpr int line_height = 17;
constexpr int sample_width = 32;
constexpr int least_sheet_width = 520;
/// A little more than the mean width of a letter, since the reader's font is not known.
constexpr double letter_width = 6.6;

constexpr const char* sheet_style =
    "text { font-family: 'Helvetica Neue', Helvetica, Arial, sans-serif; }\n"
    ".words { font-size: 12px; fill: #1d2329; }\n"
    ".heading { font-size: 14px; font-weight: bold; fill: #1d2329; }\n"
    ".centred { text-anchor: middle; }\n";

/// One entry for each name, in order of first appearance. The entries hold no points.
std::vector<Series> legend_of(const Drawing& drawing) {
  std::vector<Series> entries;
  std::set<std::string> names{""};
  const auto add = [&](const Series& entry) {
    if (names.insert(entry.name).second) {
      entries.push_back(entry);
    }
  };
  for (const Chart& chart : drawing.charts) {
    for (const Series& series : chart.series) {
      add({series.name, series.css_class, {}, {}, series.line, series.dots, {}, series.attributes});
    }
  }
  for (const Chart& chart : drawing.charts) {
    const auto finite = [](double level) { return std::isfinite(level); };
    if (std::any_of(chart.levels.begin(), chart.levels.end(), finite)) {
      add({chart.levels_name, "level"});
    }
    for (const Marker& marker : chart.markers) {
      add({marker.name, marker.css_class});
    }
  }
  return entries;
}

/// An SVG picture that is filled from the top down.
class Sheet {
public:
  explicit Sheet(int width) : width_(width) {}

  void add_paragraph(const std::string& words, const char* css_class, double letter) {
    if (words.empty()) {
      return;
    }
    for (const std::string& line : wrapped(words, static_cast<std::size_t>(width_ / letter))) {
      y_ += line_height;
      add_text(sheet_margin, y_ - 4, css_class, line);
    }
    y_ += 6;
  }

  void add_charts(const std::vector<Chart>& charts, std::size_t columns) {
    const bool titled = std::any_of(charts.begin(), charts.end(),
                                    [](const Chart& chart) { return !chart.title.empty(); });
    for (std::size_t i = 0; i < charts.size(); ++i) {
      const Chart& chart = charts[i];
      const int x = sheet_margin + static_cast<int>(i % columns) * width_of(chart);
      const int top = y_ + (titled ? line_height : 0);
      add_text(x + width_of(chart) / 2 + sheet_margin, top, "words centred",
               shortened(chart.title, static_cast<std::size_t>(width_of(chart) / letter_width)));
      shapes_ += fmt::format("<g class='chart{}' transform='translate({} {})'>{}</g>\n",
                             chart.large ? " large" : "", x, top, svg_shapes(chart));
      if ((i + 1) % columns == 0 || i + 1 == charts.size()) {
        y_ = top + height_of(chart) + 8;
      }
    }
  }

  void add_legend(const std::vector<Series>& entries) {
    int x = 0;
    for (const Series& entry : entries) {
      const std::string name = shortened(entry.name, 70);
      const int width =
          sample_width + static_cast<int>(letter_width * static_cast<double>(text_width(name)));
      if (x > 0 && x + width > width_) {
        x = 0;
        y_ += line_height;
      }
      shapes_ += fmt::format("<g class='{}' transform='translate({} {})'>{}</g>", entry.css_class,
                             sheet_margin + x, y_ + 4, legend_sample(entry));
      add_text(sheet_margin + x + sample_width, y_ + 13, "words", name);
      x += width + sheet_margin;
    }
    y_ += entries.empty() ? 0 : line_height + 8;
  }

  std::string document(const std::string& title) const {
    return fmt::format("<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' "
                       "viewBox='0 0 {0} {1}'>\n<title>{2}</title>\n<style>\n{3}{4}</style>\n"
                       "<rect width='{0}' height='{1}' fill='#fff'/>\n{5}</svg>\n",
                       width_ + 2 * sheet_margin, y_ + sheet_margin / 2, html_text(title),
                       report_asset("chart.css"), sheet_style, shapes_);
  }

private:
  void add_text(int x, int y, const char* css_class, const std::string& words) {
    if (!words.empty()) {
      shapes_ += fmt::format("<text class='{}' x='{}' y='{}'>{}</text>\n", css_class, x, y,
                             html_text(words));
    }
  }

  int width_;
  int y_ = sheet_margin / 2;
  std::string shapes_;
};

/// Lower-case letters, digits, dots and dashes, so that no name in a results file can make a path.
std::string file_stem(const std::string& name) {
  std::string stem;
  for (const char letter : lower_case(name)) {
    const bool inside = !stem.empty() && stem.back() != '-' && stem.back() != '.';
    if (std::isalnum(static_cast<unsigned char>(letter)) != 0) {
      stem += letter;
    } else if (inside) {
      stem += letter == '.' ? '.' : '-';
    }
  }
  stem = stem.substr(0, 100);
  stem.erase(stem.find_last_not_of("-.") + 1);
  return stem.empty() ? "figure" : stem;
}

std::string csv_number(double value) {
  return std::isfinite(value) ? fmt::format("{}", value) : "";
}

} // namespace

std::string drawing_svg(const Drawing& drawing) {
  const std::size_t count = drawing.charts.size();
  const std::size_t columns = count == 4 ? 2 : std::clamp<std::size_t>(count, 1, 3);
  const int charts_width = count == 0 ? 0 : static_cast<int>(columns) * width_of(drawing.charts[0]);
  Sheet sheet(std::max(least_sheet_width, charts_width));
  sheet.add_paragraph(drawing.title, "heading", 1.25 * letter_width);
  sheet.add_charts(drawing.charts, columns);
  sheet.add_legend(legend_of(drawing));
  sheet.add_paragraph(drawing.caption, "words", letter_width);
  return sheet.document(drawing.title);
}

std::string drawing_csv(const Drawing& drawing) {
  std::string text = "panel,curve,x_label,y_label,x,y,point\n";
  for (std::size_t panel = 0; panel < drawing.charts.size(); ++panel) {
    const Chart& chart = drawing.charts[panel];
    for (const Series& series : chart.series) {
      const std::string names =
          join({chart.title.empty() ? std::to_string(panel + 1) : csv_field(chart.title),
                csv_field(series.name), csv_field(chart.x.title), csv_field(chart.y.title)},
               ",");
      for (std::size_t i = 0; i < series.x.size(); ++i) {
        text +=
            fmt::format("{},{},{},{}\n", names, csv_number(series.x[i]), csv_number(series.y[i]),
                        i < series.tips.size() ? csv_field(series.tips[i]) : "");
      }
    }
  }
  return text;
}

std::string legend_html(const Drawing& drawing) {
  std::string legend;
  for (const Series& entry : legend_of(drawing)) {
    legend += legend_entry(entry);
  }
  return legend;
}

std::string drawing_html(const Drawing& drawing) {
  std::string charts;
  for (const Chart& chart : drawing.charts) {
    charts += fmt::format("<div>{}{}</div>\n",
                          chart.title.empty() ? "" : "<h5>" + html_text(chart.title) + "</h5>",
                          svg(chart));
  }
  return fmt::format("<figure class='drawing{}'><div{}>{}</div><p class=legend>{}</p>"
                     "<figcaption><b>{}.</b> {}</figcaption></figure>\n",
                     drawing.charts.size() > 1 ? " panels" : "",
                     drawing.charts.size() > 1 ? " class=plots" : "", charts, legend_html(drawing),
                     html_text(drawing.title), html_text(drawing.caption));
}

void prepare_folder(const std::string& folder) {
  std::error_code error;
  std::filesystem::create_directories(folder, error);
  if (error) {
    throw InputError(fmt::format("cannot make the folder {}: {}", folder, error.message()));
  }
  check_writable((std::filesystem::path(folder) / "figure.svg").string());
}

std::vector<std::string> write_drawings(const std::vector<Drawing>& drawings,
                                        const std::string& folder) {
  std::vector<std::string> paths;
  std::set<std::string> stems;
  for (const Drawing& drawing : drawings) {
    std::string stem = file_stem(drawing.name);
    for (int copy = 2; !stems.insert(stem).second; ++copy) {
      stem = fmt::format("{}-{}", file_stem(drawing.name), copy);
    }
    const std::string path = (std::filesystem::path(folder) / stem).string();
    write_text_file(paths.emplace_back(path + ".svg"), drawing_svg(drawing));
    write_text_file(paths.emplace_back(path + ".csv"), drawing_csv(drawing));
  }
  return paths;
}

} // namespace ocbench
