#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "report/chart.hpp"
#include "report/page.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr std::size_t most_curves = 8;
constexpr double least_error = 1e-12;
constexpr double most_error = 100;

struct Family {
  std::string name;
  std::vector<std::string> solvers; ///< in rank order
};

std::vector<Family> families_of(const Standings& standings) {
  std::vector<Family> families;
  for (const Standing& standing : standings.ranking()) {
    const auto found = std::find_if(families.begin(), families.end(), [&](const Family& family) {
      return family.name == standing.family;
    });
    (found == families.end() ? families.emplace_back(Family{standing.family}) : *found)
        .solvers.push_back(standing.solver);
  }
  return families;
}

/// Solvers that are a family by themselves are put together.
std::vector<Family> groups_of(const std::vector<Family>& families) {
  std::vector<Family> groups;
  Family singles{"standalone"};
  for (const Family& family : families) {
    if (family.solvers.size() == 1) {
      singles.solvers.push_back(family.solvers[0]);
    } else {
      std::vector<std::string>& solvers = groups.emplace_back(family).solvers;
      std::sort(solvers.begin(), solvers.end());
    }
  }
  if (!singles.solvers.empty()) {
    groups.insert(groups.begin(), singles);
  }
  return groups;
}

/// The pens of the curves that show at first: all of a few, or else the best of each family.
std::map<std::string, std::string> first_choice(const std::vector<Family>& families, bool few) {
  std::map<std::string, std::string> pens;
  for (const Family& family : families) {
    for (const std::string& solver : family.solvers) {
      if (pens.size() < most_curves && (few || solver == family.solvers[0])) {
        pens.emplace(solver, pen(pens.size()));
      }
    }
  }
  return pens;
}

/// Every profile ends at the same power of ten, beyond its last step.
double last_ratio(const Standings& standings) {
  double largest = 1;
  for (const Record& run : standings.results().runs) {
    largest = std::max(largest, standings.solved(run) ? standings.time_ratio(run) : 1);
  }
  return std::pow(10, std::ceil(std::log10(1.1 * largest)));
}

Chart profile_chart(bool large) {
  return {.x = {"time, over the fastest solver's", Scale::logarithmic},
          .y = {"problems solved", Scale::percent, {0, 1}},
          .large = large};
}

Series profile_series(const Standings& standings, const std::string& solver,
                      const std::string& css_class) {
  const auto corners = performance_profile(standings, solver);
  const bool ever_fastest = !corners.empty() && corners[0].first == 1;
  Series series{solver, css_class, {1}, {ever_fastest ? corners[0].second : 0}};
  for (const auto& [ratio, share] : corners) {
    series.x.insert(series.x.end(), {ratio, ratio});
    series.y.insert(series.y.end(), {series.y.back(), share});
  }
  series.x.push_back(last_ratio(standings));
  series.y.push_back(series.y.back());
  return series;
}

Series error_series(const std::vector<Standings>& tolerances, const std::string& solver,
                    const std::string& css_class) {
  Series series{.name = solver, .css_class = css_class, .line = false, .dots = true};
  for (const Standings& standings : tolerances) {
    for (const std::string& problem : standings.problems()) {
      const Record* run = standings.find(solver, problem);
      if (run == nullptr || !run->seconds || !run->judgement.constraint_error) {
        continue;
      }
      const double error = std::max(run->judgement.constraint_error.value_or(0),
                                    run->judgement.cost_error.value_or(0));
      series.x.push_back(*run->seconds);
      series.y.push_back(std::clamp(error, least_error, most_error));
      series.tips.push_back(fmt::format("{} on {}: {} in {}", solver, problem, error_figure(error),
                                        time_figure(run->seconds)));
    }
  }
  return series;
}

/// Two large charts that hold every solver, and the boxes with which page.js shows and hides them.
std::string chosen_html(const std::vector<Standings>& tolerances,
                        const std::vector<Family>& families) {
  const Standings& standings = tolerances.front();
  const auto pens = first_choice(families, standings.ranking().size() <= most_curves);
  Chart profiles = profile_chart(true);
  Chart errors{.x = {"time", Scale::logarithmic_seconds},
               .y = {"cost or constraint error, the larger", Scale::logarithmic},
               .large = true};
  for (const Standings& each : tolerances) {
    errors.levels.push_back(each.results().settings.tolerance);
  }
  errors.y.includes = errors.levels;
  std::string boxes;
  for (const Family& group : groups_of(families)) {
    boxes +=
        fmt::format("<div><button title='Show only these'>{}</button><p>", html_text(group.name));
    for (const std::string& solver : group.solvers) {
      const bool shown = pens.contains(solver);
      const std::string css_class = shown ? pens.at(solver) : "pen off";
      const std::size_t number = profiles.series.size();
      profiles.series.push_back(profile_series(standings, solver, css_class));
      errors.series.push_back(error_series(tolerances, solver, css_class));
      profiles.series.back().attributes = fmt::format("data-solver='{}'", number);
      errors.series.back().attributes = profiles.series.back().attributes;
      boxes +=
          fmt::format("<label><input type=checkbox autocomplete=off disabled value={}{}>{}</label>",
                      number, shown ? " checked" : "", legend_entry({solver, css_class}));
    }
    boxes += "</p></div>\n";
  }
  return fmt::format(
      "<div class=pair><figure><h3>Performance profiles</h3><p class=note>The share of all "
      "problems solved within a multiple of the fastest time (Dolan and Moré). Higher is better; "
      "failures keep a curve below 100%.</p>{}</figure><figure><h3>Error against time</h3>"
      "<p class=note>A dot for each run, and dashes at the tolerance. Lower and further left is "
      "better. Errors are drawn between {} and {}.</p>{}</figure></div>\n"
      "<div class=chooser>{}</div>\n"
      "<p class=note>Tick the solvers to draw, or click a family to see it alone.</p>\n",
      svg(profiles), error_figure(least_error), figure(most_error), svg(errors), boxes);
}

std::string family_html(const Standings& standings, const Family& group) {
  Chart chart = profile_chart(false);
  std::string legend;
  const auto add = [&](const std::string& solver, const std::string& css_class) {
    chart.series.push_back(profile_series(standings, solver, css_class));
    legend += legend_entry({solver, css_class});
  };
  const std::string& winner = standings.ranking().front().solver;
  if (std::count(group.solvers.begin(), group.solvers.end(), winner) == 0) {
    add(winner, "pen wide");
  }
  for (std::size_t i = 0; i < group.solvers.size(); ++i) {
    add(group.solvers[i], pen(i));
  }
  return fmt::format("<figure><h4>{}</h4>{}<figcaption>{}</figcaption></figure>\n",
                     html_text(group.name), svg(chart), legend);
}

} // namespace

std::vector<std::pair<double, double>> performance_profile(const Standings& standings,
                                                           const std::string& solver) {
  std::map<double, int> counts;
  for (const std::string& problem : standings.problems()) {
    if (const Record* run = standings.find(solver, problem); run && standings.solved(*run)) {
      ++counts[standings.time_ratio(*run)];
    }
  }
  std::vector<std::pair<double, double>> corners;
  double solved = 0;
  for (const auto& [ratio, count] : counts) {
    solved += count;
    corners.emplace_back(ratio, solved / static_cast<double>(standings.problems().size()));
  }
  return corners;
}

std::string profiles_html(const std::vector<Standings>& tolerances) {
  const Standings& standings = tolerances.front();
  const std::vector<Family> families = families_of(standings);
  std::string text = chosen_html(tolerances, families);
  if (standings.ranking().size() > most_curves) {
    text += "<h3>Profiles by family</h3><div class=plots>";
    for (const Family& group : groups_of(families)) {
      text += family_html(standings, group);
    }
    text += "</div>\n";
  }
  return text;
}

} // namespace ocbench
