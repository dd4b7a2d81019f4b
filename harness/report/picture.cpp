#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "report/contents.hpp"
#include "report/formats.hpp"
#include "report/marks.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr int margin = 24;
constexpr int matrix_left = 170;
constexpr int matrix_top = 150;
constexpr int cell_width = 34;
constexpr int row_height = 20;
constexpr int totals_width = 150;
constexpr int least_width = 760;

// The light colours of page.css. The picture brings its own ground, for pages that are dark.
constexpr const char* style =
    "text{font:12px system-ui,sans-serif;fill:#1d2329}.title{font-size:17px;font-weight:600}"
    ".quiet{fill:#5d6772}.end{text-anchor:end}g text{text-anchor:middle;font-size:11px}"
    ".optimal rect{fill:#d5ecdd}.optimal text{fill:#14573a}"
    ".feasible rect{fill:#fbeec2}.beats rect{fill:#e6dcf5}.infeasible rect{fill:#f8dad0}"
    ".none rect{fill:#e0e3e7}.unsupported rect{fill:#f4f5f6}.unsupported text{fill:#5d6772}"
    ".fastest rect{fill:#1c7049}.false rect{fill:#b3261e}.fastest text,.false text{fill:#fff}";

std::string label(int x, int y, const char* css_class, const std::string& words) {
  return fmt::format("<text x='{}' y='{}' class='{}'>{}</text>", x, y, css_class, html_text(words));
}

std::string cell(int x, int y, const std::string& css_class, const std::string& sign) {
  return fmt::format("<g class='{}' transform='translate({} {})'><rect width='{}' height='{}' "
                     "rx='3'/><text x='{}' y='13'>{}</text></g>",
                     css_class, x, y, cell_width - 2, row_height - 2, cell_width / 2 - 1, sign);
}

std::string row(const Standings& standings, const Standing& standing, int y) {
  std::string text = label(matrix_left - 10, y + 13, "end", shortened(standing.solver, 20));
  int x = matrix_left;
  for (const std::string& problem : standings.problems()) {
    if (const Record* run = standings.find(standing.solver, problem)) {
      const Mark& mark = mark_of(*run);
      const std::string notes = footnotes_of(*run);
      text += cell(x, y, standings.is_fastest(*run) ? "fastest" : mark.css_class,
                   mark.sign +
                       (notes.empty() ? "" : "<tspan dy='-3' font-size='8'>" + notes + "</tspan>"));
    }
    x += cell_width;
  }
  return text + label(x + 56, y + 13, "end", std::to_string(standing.solved)) +
         label(x + totals_width - margin, y + 13, "end", bare_time_words(standing)) + "\n";
}

/// Moves `y` down if it needs a second line.
std::string legend(const Standings& standings, int& y) {
  std::set<const Mark*> used;
  for (const Record& run : standings.results().runs) {
    used.insert(&mark_of(run));
  }
  std::string text;
  int x = margin;
  const auto add = [&](const char* css_class, const char* sign, const std::string& name) {
    const int width = cell_width + 16 + 7 * static_cast<int>(name.size());
    if (x + width > least_width) {
      x = margin;
      y += row_height + 4;
    }
    text += cell(x, y, css_class, sign) + label(x + cell_width + 3, y + 13, "quiet", name);
    x += width;
  };
  add("fastest", all_marks().front().sign, "fastest or tied");
  for (const Mark* mark : used) {
    add(mark->css_class, mark->sign, mark->name);
  }
  return text + label(margin, y + 38, "quiet",
                      fmt::format("r: {}; a: {}.", reformulated_words, active_set_words));
}

} // namespace

std::string svg_report(const std::vector<Standings>& files) {
  const Standings& standings = files.front();
  std::string text = label(margin, 36, "title", scope_words(standings)) +
                     label(margin, 56, "quiet", tally_words(standings)) + "\n";
  int x = matrix_left;
  for (const std::string& problem : standings.problems()) {
    text += fmt::format("<text transform='translate({} {}) rotate(-40)'>{}</text>\n", x + 14,
                        matrix_top - 8, html_text(shortened(problem, 19)));
    x += cell_width;
  }
  text += label(x + 56, matrix_top - 8, "quiet end", "solved") +
          label(x + totals_width - margin, matrix_top - 8, "quiet end",
                standings.by_cpu_time() ? "CPU time" : "time") +
          "\n";
  int y = matrix_top;
  for (const Standing& standing : standings.ranking()) {
    text += row(standings, standing, y);
    y += row_height;
  }
  y += 16;
  text += legend(standings, y);
  if (const std::string external = external_words(standings); !external.empty()) {
    y += row_height;
    text += label(margin, y + 38, "quiet", shortened(external, 110));
  }
  return fmt::format(
      "<svg xmlns='http://www.w3.org/2000/svg' width='{0}' height='{1}' viewBox='0 0 {0} "
      "{1}'>\n<title>{2}</title>\n<style>{3}</style>\n<rect width='{0}' height='{1}' rx='8' "
      "fill='#fff'/>\n{4}\n</svg>\n",
      std::max(x + totals_width, least_width), y + 58, html_text(scope_words(standings)), style,
      text);
}

} // namespace ocbench
