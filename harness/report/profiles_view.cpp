#include <fmt/format.h>

#include "report/page.hpp"
#include "report/profiles.hpp"
#include "report/two_rankings.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

/// The number by which page.js finds a solver's curves and its entries in the legends.
Drawing numbered(Drawing drawing) {
  std::vector<Series>& series = drawing.charts.front().series;
  for (std::size_t i = 0; i < series.size(); ++i) {
    series[i].attributes = fmt::format("data-solver='{}'", i);
  }
  return drawing;
}

/// The boxes with which page.js shows and hides each solver.
std::string chooser_html(const Standings& standings, const std::vector<Series>& series) {
  std::string boxes;
  std::size_t number = 0;
  for (const SolverGroup& group : solver_groups(standings)) {
    boxes +=
        fmt::format("<div><button title='Show only these'>{}</button><p>", html_text(group.name));
    for (const std::string& solver : group.solvers) {
      const std::string& css_class = series[number].css_class;
      boxes += fmt::format(
          "<label><input type=checkbox autocomplete=off disabled value={}{}>{}</label>", number++,
          css_class == hidden_pen ? "" : " checked", legend_entry({solver, css_class}));
    }
    boxes += "</p></div>\n";
  }
  return "<div class=chooser>" + boxes +
         "<p class=note>Tick the solvers to draw, or click a family to see it alone.</p></div>\n";
}

std::string families_html(const Standings& standings) {
  const Drawing drawing = family_profiles_drawing(standings);
  std::string figures;
  for (const Chart& chart : drawing.charts) {
    figures += fmt::format("<figure><h4>{}</h4>{}<figcaption>{}</figcaption></figure>\n",
                           html_text(chart.title), svg(chart), legend_html({.charts = {chart}}));
  }
  return figures.empty()
             ? ""
             : fmt::format("<h3>{}</h3><div class=plots>{}</div>\n", drawing.title, figures);
}

} // namespace

std::string profiles_html(const std::vector<Standings>& files) {
  const Standings& standings = files.front();
  const Drawing profiles = numbered(profiles_drawing(standings));
  std::string text = "<div class=drawings>" + drawing_html(profiles) +
                     drawing_html(numbered(errors_drawing(files))) + "</div>\n" +
                     chooser_html(standings, profiles.charts.front().series) +
                     families_html(standings);
  if (const auto rankings = two_rankings(files)) {
    const Standings& other =
        &standings == &rankings->published ? rankings->extended : rankings->published;
    text += "<div class=drawings>" + drawing_html(without_hidden(profiles_drawing(other))) +
            "</div>\n" + families_html(other);
  }
  return text;
}

} // namespace ocbench
