#include "report/profiles.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "records/queries.hpp"
#include "report/contents.hpp"
#include "report/two_rankings.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

/// More curves than this cannot be told apart in one chart.
constexpr std::size_t most_curves = 8;
// Errors beyond these are drawn at them, so that a few outliers do not squeeze the rest.
constexpr double least_error = 1e-12;
constexpr double most_error = 100;

/// The families, each with its solvers in rank order.
std::vector<SolverGroup> families_of(const Standings& standings) {
  std::vector<SolverGroup> families;
  for (const Standing& standing : standings.ranking()) {
    const auto found = std::ranges::find(families, standing.family, &SolverGroup::name);
    (found == families.end() ? families.emplace_back(SolverGroup{standing.family}) : *found)
        .solvers.push_back(standing.solver);
  }
  return families;
}

bool has_few_solvers(const Standings& standings) {
  return standings.ranking().size() <= most_curves;
}

/// Every solver and its pen, in the order of `solver_groups`.
std::vector<std::pair<std::string, std::string>> solver_pens(const Standings& standings) {
  std::map<std::string, std::string> shown;
  for (const SolverGroup& family : families_of(standings)) {
    for (const std::string& solver : family.solvers) {
      if (shown.size() < most_curves &&
          (has_few_solvers(standings) || solver == family.solvers[0])) {
        shown.emplace(solver, pen(shown.size()));
      }
    }
  }
  std::vector<std::pair<std::string, std::string>> pens;
  for (const SolverGroup& group : solver_groups(standings)) {
    for (const std::string& solver : group.solvers) {
      pens.emplace_back(solver, shown.contains(solver) ? shown.at(solver) : hidden_pen);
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

Chart profile_chart(const Standings& standings, bool large) {
  return {.x = {clock_words(standings) + ", over the fastest solver's", Scale::logarithmic},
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

void add_error_dots(const Standings& file, const Standings& leading, Series& series) {
  for (const std::string& problem : file.problems()) {
    const Record* run = file.find(series.name, problem);
    const auto seconds = run == nullptr ? std::nullopt : leading.seconds_of(*run);
    if (!seconds || !run->judgement.constraint_error) {
      continue;
    }
    const double error = std::max(run->judgement.constraint_error.value_or(0),
                                  run->judgement.cost_error.value_or(0));
    series.x.push_back(*seconds);
    series.y.push_back(std::clamp(error, least_error, most_error));
    series.tips.push_back(fmt::format("{} on {}: {} in {}", series.name, problem,
                                      error_figure(error), run_time_words(*run, seconds)));
  }
}

/// A drawing that has been taken out of the report must still say what was run.
Drawing titled(const Standings& standings, const std::string& name, const std::string& title,
               const std::string& caption) {
  const std::vector<Record>& runs = standings.results().runs;
  return {name + (standings.results().settings.published ? "-published" : ""),
          title + extensions_words(standings),
          fmt::format("{} {}.{}", caption, scope_words(standings),
                      std::ranges::any_of(runs, is_external)
                          ? " An external solver's time includes starting its program."
                          : "")};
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

std::vector<SolverGroup> solver_groups(const Standings& standings) {
  std::vector<SolverGroup> groups;
  SolverGroup singles{"standalone"};
  for (const SolverGroup& family : families_of(standings)) {
    if (family.solvers.size() == 1) {
      singles.solvers.push_back(family.solvers[0]);
    } else {
      std::ranges::sort(groups.emplace_back(family).solvers);
    }
  }
  if (!singles.solvers.empty()) {
    groups.insert(groups.begin(), singles);
  }
  return groups;
}

Drawing profiles_drawing(const Standings& standings) {
  Drawing drawing = titled(standings, "profiles", "Performance profiles",
                           "The share of all problems solved within a multiple of the fastest time "
                           "(Dolan and Moré). Higher is better; failures keep a curve below 100%.");
  Chart& chart = drawing.charts.emplace_back(profile_chart(standings, true));
  for (const auto& [solver, css_class] : solver_pens(standings)) {
    chart.series.push_back(profile_series(standings, solver, css_class));
  }
  return drawing;
}

Drawing errors_drawing(const std::vector<Standings>& files) {
  const Standings& leading = files.front();
  Drawing drawing = titled(leading, "error-against-time", "Error against time",
                           fmt::format("A dot for each run. Lower and further left is better. "
                                       "Errors are drawn between {} and {}.",
                                       error_figure(least_error), figure(most_error)));
  Chart chart{.x = {clock_words(leading), Scale::logarithmic_seconds},
              .y = {"cost or constraint error, the larger", Scale::logarithmic},
              .large = true,
              .levels_name = "tolerance"};
  for (const auto& [solver, css_class] : solver_pens(leading)) {
    chart.series.push_back({.name = solver, .css_class = css_class, .line = false, .dots = true});
  }
  for (const Standings* file : like_the_first(files)) {
    chart.levels.push_back(file->results().settings.tolerance);
    for (Series& series : chart.series) {
      add_error_dots(*file, leading, series);
    }
  }
  chart.y.includes = chart.levels;
  drawing.charts.push_back(std::move(chart));
  return drawing;
}

Drawing family_profiles_drawing(const Standings& standings) {
  Drawing drawing = titled(standings, "profiles-by-family", "Profiles by family",
                           "Each family's performance profiles, with the first-ranked solver's in "
                           "grey for comparison.");
  if (has_few_solvers(standings)) {
    return drawing;
  }
  const std::string& winner = standings.ranking().front().solver;
  for (const SolverGroup& group : solver_groups(standings)) {
    Chart& chart = drawing.charts.emplace_back(profile_chart(standings, false));
    chart.title = group.name;
    if (std::ranges::count(group.solvers, winner) == 0) {
      chart.series.push_back(profile_series(standings, winner, "pen wide"));
    }
    for (std::size_t i = 0; i < group.solvers.size(); ++i) {
      chart.series.push_back(profile_series(standings, group.solvers[i], pen(i)));
    }
  }
  return drawing;
}

Drawing without_hidden(Drawing drawing) {
  const auto hidden = [](const Series& series) { return series.css_class == hidden_pen; };
  if (std::erase_if(drawing.charts.front().series, hidden) > 0) {
    drawing.caption += " Drawn is the best solver of each family.";
  }
  return drawing;
}

std::vector<Drawing> speed_drawings(const std::vector<Standings>& files) {
  std::vector<const Standings*> profiled{&files.front()};
  if (const auto rankings = two_rankings(files)) {
    profiled = {&rankings->extended, &rankings->published};
  }
  std::vector<Drawing> drawings{without_hidden(errors_drawing(files))};
  for (const Standings* standings : profiled) {
    drawings.push_back(without_hidden(profiles_drawing(*standings)));
    // Pens start again in each family, so each needs a legend, and so a file, of its own.
    const Drawing families = family_profiles_drawing(*standings);
    for (Chart chart : families.charts) {
      const std::string family = std::exchange(chart.title, "");
      chart.large = true;
      drawings.push_back({families.name + "-" + family,
                          families.title + ": " + family,
                          families.caption,
                          {chart}});
    }
  }
  return drawings;
}

} // namespace ocbench
