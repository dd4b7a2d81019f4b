#include "report/contents.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "records/queries.hpp"
#include "report/marks.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

std::string start_up_words(std::optional<double> claimed_seconds) {
  return " with starting the program" +
         (claimed_seconds ? " (it claims " + time_figure(claimed_seconds) + ")" : "");
}

/// More solvers that tie are counted and not named.
constexpr std::size_t most_tied_names = 3;

/// Only processor times have a measured spread.
std::string time_words(const Standings& standings, const Standing& standing, Wording wording) {
  const std::string time = standings.by_cpu_time() && standing.solved > 0
                               ? time_figure(standing.mean_seconds, standing.spread_seconds)
                               : time_figure(standing.mean_seconds);
  if (!standing.external) {
    return time;
  }
  return wording == Wording::brief ? time + "*" : time + start_up_words(standing.claimed_seconds);
}

/// The solvers of one rank. They are named in alphabetical order, which noise does not change.
std::string tie_words(std::vector<std::string> names, Wording wording) {
  if (wording == Wording::brief) {
    return names[0] + (names.size() > 1 ? tie_mark : "");
  }
  if (names.size() == 1) {
    return names[0];
  }
  std::ranges::sort(names);
  const std::size_t more = names.size() - std::min(names.size(), most_tied_names);
  names.resize(names.size() - more);
  return "tie: " + join(names) + (more > 0 ? fmt::format(" and {} more", more) : "");
}

/// Adds the solver at `first` with those that tie with it, and returns the position after them.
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
  row.insert(row.end(), {tie_words(names, wording), share_words(ranking[first]),
                         time_words(standings, ranking[first], wording)});
  return first + names.size();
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

std::string extensions_words(const Standings& standings) {
  const Results& results = standings.results();
  const auto extended = [](const Record& run) { return !run.extensions.empty(); };
  if (results.settings.published) {
    return ", as published";
  }
  return std::ranges::any_of(results.runs, extended) ? ", with our extensions" : "";
}

std::string file_words(const Standings& standings) {
  return "At tolerance " + error_figure(standings.results().settings.tolerance) +
         extensions_words(standings);
}

std::string clock_words(const Standings& standings) {
  return standings.by_cpu_time() ? "processor time" : "wall time";
}

std::string share_words(const Standing& standing) {
  return fmt::format("{}/{}", standing.solved, standing.pairs);
}

std::string bare_time_words(const Standing& standing) {
  return time_figure(standing.mean_seconds) + (standing.external ? "*" : "");
}

std::string run_time_words(const Record& run, std::optional<double> seconds) {
  return time_figure(seconds) +
         (seconds && is_external(run) ? start_up_words(run.claimed_seconds) : "");
}

std::string external_words(const Standings& standings) {
  std::vector<std::string> claims;
  bool any = false;
  for (const Standing& standing : standings.ranking()) {
    any = any || standing.external;
    if (standing.external && standing.claimed_seconds) {
      claims.push_back(
          fmt::format("; {} claims {}", standing.solver, time_figure(standing.claimed_seconds)));
    }
  }
  return any ? "* This time includes starting the program" + join(claims, "") + "." : "";
}

std::string reformulation_words(const Standings& standings) {
  const int count = standings.total(&Standing::reformulated);
  return count == 0 ? ""
                    : fmt::format("In {} of the solved pairs, the problem was reformulated for the "
                                  "solver.",
                                  count);
}

std::string shared_restoration_words(const Standings& standings) {
  const auto kao = std::ranges::count(standings.ranking(), "kao", &Standing::family);
  const auto miele = std::ranges::count(standings.ranking(), "miele", &Standing::family);
  return kao == 0 || miele == 0
             ? ""
             : fmt::format("Kao's and Miele's {} variants share one restoration, so their "
                           "successes are not independent.",
                           kao + miele);
}

std::string scope_words(const Standings& standings) {
  const RunSettings& settings = standings.results().settings;
  return fmt::format("{} on {} at tolerance {}{}{}", counted(standings.ranking().size(), "solver"),
                     counted(standings.problems().size(), "problem"),
                     error_figure(settings.tolerance),
                     settings.steps ? ", on " + counted(*settings.steps, "step") : "",
                     extensions_words(standings));
}

std::string tally_words(const Standings& standings) {
  const int pairs = standings.total(&Standing::pairs);
  const int solved = standings.total(&Standing::solved);
  const int unsupported = standings.total(&Standing::unsupported);
  return fmt::format(
      "{}: {} solved, {} not solved, {} unsupported; {}.", counted(pairs, "pair"), solved,
      pairs - solved - unsupported, unsupported,
      counted(standings.total(&Standing::false_successes), "false success", "false successes"));
}

std::string winner_words(const Standings& standings) {
  const std::vector<Standing>& ranking = standings.ranking();
  if (ranking.empty() || ranking[0].solved == 0) {
    return "No solver solved any problem.";
  }
  const Standing& best = ranking[0];
  const std::string outcome =
      fmt::format("{} solves {} of {}", best.solver, best.solved, counted(best.pairs, "problem"));
  if (ranking.size() == 1) {
    return outcome + ".";
  }
  const Standing& next = ranking[1];
  if (next.solved < best.solved) {
    return fmt::format("{}; the next best, {}, solves {}.", outcome, next.solver, next.solved);
  }
  if (next.false_successes > best.false_successes) {
    return fmt::format("{}, with fewer false successes than {}.", outcome, next.solver);
  }
  const double ratio = next.mean_seconds / best.mean_seconds;
  return best.tied ? fmt::format("{}, and ties on time with {}.", outcome, next.solver)
                   : fmt::format("{}, {:.1f} times as fast as {}.", outcome, ratio, next.solver);
}

std::string rules_words(const Standings& standings) {
  const std::vector<Record>& runs = standings.results().runs;
  const bool unreferenced = std::any_of(runs.begin(), runs.end(), [](const Record& run) {
    return run.judgement.verdict == Verdict::feasible && !run.judgement.reference_cost;
  });
  return fmt::format(
      "A problem is solved when the referee's replay is feasible and its cost is the known "
      "optimum, both within the tolerance.{} Time is the geometric mean of {}, shifted by {}, with "
      "{} "
      "charged for each problem that is not solved. A difference within {} is a tie.",
      unreferenced ? " Where no optimum is known, a converged and feasible run counts if its cost "
                     "is within ten tolerances of the best here."
                   : "",
      clock_words(standings), time_figure(time_shift), time_figure(standings.failure_seconds()),
      standings.by_cpu_time() ? "its spread (±)" : fmt::format("{:.0f}%", 100 * least_spread));
}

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

std::string outcome_words(const Record& run) {
  const Judgement& judgement = run.judgement;
  std::string words = run.false_success() ? "false success" : std::string(to_text(run.status));
  if (judgement.verdict != Verdict::none) {
    words += fmt::format(", {}", to_text(judgement.verdict));
  }
  if (judgement.verdict == Verdict::infeasible && judgement.constraint_error) {
    words += " by " + error_figure(judgement.constraint_error);
  } else if (judgement.verdict != Verdict::infeasible && judgement.cost_error) {
    words += ", cost error " + error_figure(judgement.cost_error);
  }
  return run.message.empty() ? words : words + ": " + run.message;
}

} // namespace ocbench
