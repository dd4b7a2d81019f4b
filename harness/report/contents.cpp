#include "report/contents.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "records/queries.hpp"
#include "report/words.hpp"

namespace ocbench {

std::string start_up_words(std::optional<double> claimed_seconds) {
  return " with starting the program" +
         (claimed_seconds ? " (it claims " + time_figure(claimed_seconds) + ")" : "");
}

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
