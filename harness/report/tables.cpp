#include "report/tables.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "report/contents.hpp"
#include "report/marks.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

/// More solvers that tie are counted and not named.
constexpr std::size_t most_tied_names = 3;

/// Only processor times have a measured spread.
std::string time_words(const Standings& standings, const Standing& standing, Wording wording) {
  std::string time = standings.by_cpu_time() && standing.solved > 0
                         ? time_figure(standing.mean_seconds, standing.spread_seconds)
                         : time_figure(standing.mean_seconds);
  if (!standing.external) {
    return time;
  }
  return wording == Wording::brief ? time + "*" : time + start_up_words(standing.claimed_seconds);
}

/// The solvers of one rank. They are named in alphabetical order, which noise does not change.
std::string tie_words(std::vector<std::string> names) {
  if (names.size() == 1) {
    return names[0];
  }
  std::ranges::sort(names);
  const std::size_t more = names.size() - std::min(names.size(), most_tied_names);
  names.resize(names.size() - more);
  return "tie: " + join(names) + (more > 0 ? fmt::format(" and {} more", more) : "");
}

/// Adds the solver at `first`, in full with those that tie with it, and returns the next position.
std::size_t add_rank(TextTable::Row& row, const Standings& standings,
                     const std::vector<Standing>& ranking, std::size_t first, Wording wording) {
  if (first == ranking.size() || ranking[first].solved == 0) {
    row.insert(row.end(), {"none", "-", "-"});
    return first;
  }
  std::vector<std::string> names;
  for (const Standing& standing : ranking) {
    if (standing.rank == ranking[first].rank) {
      names.push_back(standing.solver);
    }
  }
  const Standing& best = ranking[first];
  const bool brief = wording == Wording::brief;
  row.insert(row.end(), {brief ? best.solver + (best.tied ? tie_mark : "") : tie_words(names),
                         share_words(best), time_words(standings, best, wording)});
  return first + (brief ? 1 : names.size());
}

std::string percent_solved(const Standing* standing) {
  return standing == nullptr ? "-"
                             : fmt::format("{} ({:.0f}%)", share_words(*standing),
                                           100.0 * standing->solved / standing->pairs);
}

/// Each key of the environment with its value, or with all its values in a merged run.
void add_environment(TextTable& table, const Results& results) {
  std::map<std::string, std::set<std::string>> facts;
  std::vector<Environment> environments = results.merged_environments;
  environments.push_back(results.environment);
  for (const Environment& environment : environments) {
    for (const auto& [key, value] : environment) {
      facts[key].insert(to_text(value));
    }
  }
  for (const auto& [key, values] : facts) {
    if (key != "shard" && key != "yardstick_seconds") {
      std::string label = key;
      std::replace(label.begin(), label.end(), '_', ' ');
      table.rows.push_back({label, join({values.begin(), values.end()}, "; ")});
    }
  }
}

} // namespace

TextTable advice_table(const Standings& standings, Wording wording) {
  TextTable table{{"Kind of problem", "Use", "Solved", "Time", "Next best", "Solved", "Time"},
                  wording == Wording::full ? "lprrprr" : "llrrlrr"};
  const bool rivals = standings.ranking().size() > 1;
  table.headings.resize(rivals ? 7 : 4);
  for (const Kind& kind : standings.kinds()) {
    TextTable::Row& row = table.rows.emplace_back(1, kind.name);
    const std::size_t next = add_rank(row, standings, kind.ranking, 0, wording);
    if (rivals) {
      add_rank(row, standings, kind.ranking, next, wording);
    }
  }
  return table;
}

TextTable solvers_table(const std::vector<Standings>& files, Wording wording) {
  const std::vector<const Standings*> tolerances = like_the_first(files);
  TextTable table{{"Solver"}, "l" + std::string(tolerances.size() + 5, 'r')};
  for (const Standings* standings : tolerances) {
    table.headings.push_back("Solved at " + error_figure(standings->results().settings.tolerance));
  }
  table.headings.insert(table.headings.end(),
                        {"Time", "Fastest on", "False successes", "Missed optima", "Unsupported"});
  for (const Standing& standing : files.front().ranking()) {
    TextTable::Row& row = table.rows.emplace_back(1, standing.solver);
    for (const Standings* standings : tolerances) {
      row.push_back(percent_solved(standings->standing_of(standing.solver)));
    }
    row.push_back(time_words(files.front(), standing, wording));
    for (const int count : {standing.fastest, standing.false_successes, standing.missed_optima,
                            standing.unsupported}) {
      row.push_back(std::to_string(count));
    }
  }
  return table;
}

std::string solvers_words(const std::vector<Standings>& files) {
  std::string words =
      "A false success claims convergence for an answer that the referee finds infeasible. A "
      "missed optimum claims it for one that is feasible but not optimal. Time is the shifted "
      "geometric mean, with failures charged. Fastest counts ties too.";
  if (like_the_first(files).size() > 1) {
    words += fmt::format(" Times and counts are those at tolerance {}.",
                         error_figure(files.front().results().settings.tolerance));
  }
  return words;
}

TextTable matrix_table(const Standings& standings) {
  TextTable table{standings.problems()};
  table.headings.insert(table.headings.begin(), file_words(standings));
  for (const Standing& standing : standings.ranking()) {
    TextTable::Row& row = table.rows.emplace_back(1, standing.solver);
    for (const std::string& problem : standings.problems()) {
      const Record* run = standings.find(standing.solver, problem);
      row.push_back(run != nullptr ? mark_of(*run).sign + footnotes_of(*run) : "");
    }
  }
  return table;
}

std::string legend_words() {
  std::string words;
  for (const Mark& mark : all_marks()) {
    words += fmt::format("{} {}; ", mark.sign, mark.name);
  }
  return words + fmt::format("r: {}; a: {}.", reformulated_words, active_set_words);
}

const Results& results_with_claims(const std::vector<Standings>& files) {
  const auto found = std::ranges::find_if(
      files, [](const Standings& file) { return !file.results().claims.empty(); });
  return (found == files.end() ? files.front() : *found).results();
}

TextTable provenance_table(const Results& results) {
  const RunSettings& settings = results.settings;
  TextTable table;
  table.rows = {
      {"tolerance", figure(settings.tolerance)},
      {"mesh", settings.steps ? counted(*settings.steps, "equal step") : "each solver's choice"},
      {"time limit",
       std::isfinite(settings.time_limit) ? time_figure(settings.time_limit) : "none"},
      {"timing", settings.repeat > 0 ? "the median of " + counted(settings.repeat, "solve")
                                     : "one solve, or the fastest of a few short ones"},
      {"extensions", settings.published ? "off: the methods as published" : "allowed"},
      {"reformulations", settings.reformulate ? "allowed" : "off"},
      {"options", settings.options.empty() ? "the defaults" : join(settings.options)},
      {"yardstick", time_figure(results.yardstick_seconds) +
                        (results.yardstick_spread
                             ? fmt::format(", varying by {:.0f}%", 100 * *results.yardstick_spread)
                             : "")}};
  if (results.shard) {
    table.rows.push_back(
        {"shard", fmt::format("{} of {}", results.shard->index, results.shard->count)});
  }
  if (!results.merged_environments.empty()) {
    table.rows.push_back({"merged from", counted(results.merged_environments.size(), "part")});
  }
  add_environment(table, results);
  return table;
}

} // namespace ocbench
