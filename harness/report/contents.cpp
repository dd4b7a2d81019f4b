#include "report/contents.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/core.h>

#include "report/words.hpp"

namespace ocbench {
namespace {

int total(const Standings& standings, int Standing::*count) {
  int sum = 0;
  for (const Standing& standing : standings.ranking()) {
    sum += standing.*count;
  }
  return sum;
}

std::string share_words(const Standing& standing) {
  return fmt::format("{}/{}", standing.solved, standing.pairs);
}

void add_contender(TextTable::Row& row, const std::vector<Standing>& ranking, std::size_t place) {
  if (place < ranking.size() && ranking[place].solved > 0) {
    const Standing& standing = ranking[place];
    row.insert(row.end(),
               {standing.solver, share_words(standing), time_figure(standing.mean_seconds)});
  } else {
    row.insert(row.end(), {"none", "-", "-"});
  }
}

std::string percent_solved(const Standings& standings, const std::string& solver) {
  for (const Standing& standing : standings.ranking()) {
    if (standing.solver == solver) {
      return fmt::format("{} ({:.0f}%)", share_words(standing),
                         100.0 * standing.solved / standing.pairs);
    }
  }
  return "-";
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

std::string scope_words(const Standings& standings) {
  const RunSettings& settings = standings.results().settings;
  return fmt::format("{} on {} at tolerance {}{}", counted(standings.ranking().size(), "solver"),
                     counted(standings.problems().size(), "problem"),
                     error_figure(settings.tolerance),
                     settings.steps ? ", on " + counted(*settings.steps, "step") : "");
}

std::string tally_words(const Standings& standings) {
  const int pairs = total(standings, &Standing::pairs);
  const int solved = total(standings, &Standing::solved);
  const int unsupported = total(standings, &Standing::unsupported);
  return fmt::format(
      "{}: {} solved, {} not solved, {} unsupported; {}.", counted(pairs, "pair"), solved,
      pairs - solved - unsupported, unsupported,
      counted(total(standings, &Standing::false_successes), "false success", "false successes"));
}

std::string winner_words(const Standings& standings) {
  const std::vector<Standing>& ranking = standings.ranking();
  if (ranking.empty() || ranking[0].solved == 0) {
    return "No solver solved any problem.";
  }
  const Standing& best = ranking[0];
  const std::string feat =
      fmt::format("{} solves {} of {}", best.solver, best.solved, counted(best.pairs, "problem"));
  if (ranking.size() == 1) {
    return feat + ".";
  }
  const Standing& next = ranking[1];
  if (next.solved < best.solved) {
    return fmt::format("{}; the next best, {}, solves {}.", feat, next.solver, next.solved);
  }
  if (next.false_successes > best.false_successes) {
    return fmt::format("{}, with fewer false successes than {}.", feat, next.solver);
  }
  const double ratio = next.mean_seconds / best.mean_seconds;
  return ratio < 1.1 ? fmt::format("{}, about as fast as {}.", feat, next.solver)
                     : fmt::format("{}, {:.1f} times as fast as {}.", feat, ratio, next.solver);
}

std::string rules_words(const Standings& standings) {
  const std::vector<Record>& runs = standings.results().runs;
  const bool unreferenced = std::any_of(runs.begin(), runs.end(), [](const Record& run) {
    return run.judgement.verdict == Verdict::feasible && !run.judgement.reference_cost;
  });
  return fmt::format(
      "A problem is solved when the referee's replay is feasible and its cost is the known "
      "optimum, both within the tolerance.{} Time is the geometric mean, shifted by {}, with {} "
      "charged for each problem that is not solved.",
      unreferenced ? " Where no optimum is known, a converged and feasible run counts if its cost "
                     "is within ten tolerances of the best here."
                   : "",
      time_figure(time_shift), time_figure(standings.failure_seconds()));
}

TextTable advice_table(const Standings& standings) {
  TextTable table{{"Kind of problem", "Use", "Solved", "Time", "Next best", "Solved", "Time"},
                  "llrrlrr"};
  const bool rivals = standings.ranking().size() > 1;
  table.headings.resize(rivals ? 7 : 4);
  for (const Kind& kind : standings.kinds()) {
    TextTable::Row& row = table.rows.emplace_back(1, kind.name);
    add_contender(row, kind.ranking, 0);
    if (rivals) {
      add_contender(row, kind.ranking, 1);
    }
  }
  return table;
}

TextTable solvers_table(const std::vector<Standings>& tolerances) {
  TextTable table{{"Solver"}, "l" + std::string(tolerances.size() + 5, 'r')};
  for (const Standings& standings : tolerances) {
    table.headings.push_back("Solved at " + error_figure(standings.results().settings.tolerance));
  }
  table.headings.insert(table.headings.end(),
                        {"Time", "Fastest on", "False successes", "Missed optima", "Unsupported"});
  for (const Standing& standing : tolerances.front().ranking()) {
    TextTable::Row& row = table.rows.emplace_back(1, standing.solver);
    for (const Standings& standings : tolerances) {
      row.push_back(percent_solved(standings, standing.solver));
    }
    row.push_back(time_figure(standing.mean_seconds));
    for (const int count : {standing.fastest, standing.false_successes, standing.missed_optima,
                            standing.unsupported}) {
      row.push_back(std::to_string(count));
    }
  }
  return table;
}

std::string solvers_words(const std::vector<Standings>& tolerances) {
  std::string words =
      "A false success claims convergence for an answer that the referee finds infeasible. A "
      "missed optimum claims it for one that is feasible but not optimal. Time is the shifted "
      "geometric mean, with failures charged.";
  if (tolerances.size() > 1) {
    words += fmt::format(" Times and counts are those at tolerance {}.",
                         error_figure(tolerances.front().results().settings.tolerance));
  }
  return words;
}

std::vector<CheckedClaim> claims_of(const std::vector<Standings>& tolerances) {
  for (const Standings& standings : tolerances) {
    if (!standings.results().claims.empty()) {
      return standings.results().claims;
    }
  }
  return {};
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
      {"reformulations", settings.reformulate ? "allowed" : "off"},
      {"options", settings.options.empty() ? "the defaults" : join(settings.options)},
      {"yardstick", time_figure(results.yardstick_seconds)}};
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
