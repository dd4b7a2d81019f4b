#include "comparison/compare.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "comparison/settings.hpp"
#include "records/queries.hpp"
#include "report/contents.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

// An error well inside the tolerance moves with round-off, so it must grow more to count.
constexpr double error_factor_inside = 10;
constexpr double error_factor_outside = 3;
constexpr double least_error_in_tolerances = 0.01;
constexpr double work_factor = 1.2;
// This lies between no change and twice as slow, with room for noise on both sides.
constexpr double time_factor = 1.5;

/// The same solver and problem in both files.
struct Pair {
  const Record* before;
  const Record* after;

  Pair reversed() const { return {after, before}; }
  /// What a run reached when the clock stopped it depends on the machine's load.
  bool cut_short() const {
    return before->status == Status::time_limit || after->status == Status::time_limit;
  }
};

/// A run that beats its reference is ranked with those that miss it: either it cheats, or the
/// reference needs mending.
int rank(const Record& run) {
  const Verdict verdict = run.judgement.verdict;
  return verdict == Verdict::optimal ? 3 : is_feasible(run) ? 2 : verdict == Verdict::none ? 0 : 1;
}

/// The kind of regression in what became of a pair, if there is one.
const char* worse_outcome(const Record& before, const Record& after) {
  if (after.false_success() != before.false_success()) {
    if (after.false_success()) {
      return "false-success";
    }
    // To stop claiming a wrong answer is no loss, even if no answer takes its place.
    return after.status == Status::crashed ? "status" : nullptr;
  }
  if (rank(after) != rank(before)) {
    return rank(after) < rank(before) ? "verdict" : nullptr;
  }
  const bool answer_stands = after.judgement.verdict == Verdict::optimal ||
                             (is_feasible(after) && !after.judgement.reference_cost);
  const bool gave_up = before.status == Status::converged && after.status != Status::converged;
  const bool broke = before.status != Status::crashed && after.status == Status::crashed;
  return (gave_up && answer_stands) || broke ? "status" : nullptr;
}

bool worse_error(std::optional<double> before, std::optional<double> after, double tolerance) {
  return before && after && *after > least_error_in_tolerances * tolerance &&
         *after > *before * (*before > tolerance ? error_factor_outside : error_factor_inside);
}

bool more_work(std::optional<std::int64_t> before, std::optional<std::int64_t> after) {
  return before && after &&
         static_cast<double>(*after) > work_factor * static_cast<double>(*before) + 1;
}

/// Lists how `judged.after` is worse than `judged.before`. Gains are found by judging the pair
/// reversed, so the words always come from `pair` itself.
void find_worse_figures(const Pair& pair, const Pair& judged, double tolerance,
                        std::vector<Change>& changes) {
  const auto note = [&](const char* kind, const char* what, const auto& words) {
    changes.push_back(
        {kind, pair.after->solver, pair.after->problem,
         fmt::format("{} from {} to {}", what, words(*pair.before), words(*pair.after))});
  };
  const auto error = [&](const char* what, std::optional<double> Judgement::*field) {
    if (worse_error(judged.before->judgement.*field, judged.after->judgement.*field, tolerance)) {
      note("error", what, [&](const Record& run) { return error_figure(run.judgement.*field); });
    }
  };
  const auto work = [&](const char* what, std::optional<std::int64_t> Record::*field) {
    if (more_work(judged.before->*field, judged.after->*field)) {
      note("work", what, [&](const Record& run) { return (run.*field).value_or(0); });
    }
  };
  error("constraint error", &Judgement::constraint_error);
  const auto old_cost = feasible_cost(*judged.before);
  const auto new_cost = feasible_cost(*judged.after);
  if (judged.before->judgement.cost_error && judged.after->judgement.cost_error) {
    // The cost of an infeasible answer means nothing.
    if (is_feasible(*judged.after)) {
      error("cost error", &Judgement::cost_error);
    }
  } else if (old_cost && new_cost && costs_more(*new_cost, *old_cost, tolerance)) {
    note("error", "cost", [](const Record& run) { return figure(run.judgement.cost); });
  }
  work("iterations", &Record::iterations);
  work("evaluations", &Record::evaluations);
}

/// Returns whether the outcome is the same, so that the pair's times can be compared.
bool judge_pair(const Pair& pair, double tolerance, Changes& changes) {
  const Record& before = *pair.before;
  const Record& after = *pair.after;
  const char* lost = worse_outcome(before, after);
  const char* gained = worse_outcome(*pair.after, *pair.before);
  if (lost != nullptr || gained != nullptr) {
    (lost != nullptr ? changes.regressions : changes.gains)
        .push_back({lost != nullptr ? lost : gained, after.solver, after.problem,
                    fmt::format("was {}, {}; now {}", to_text(before.status),
                                to_text(before.judgement.verdict), outcome_words(after))});
    return false;
  }
  if (pair.cut_short()) {
    return false;
  }
  find_worse_figures(pair, pair, tolerance, changes.regressions);
  find_worse_figures(pair, pair.reversed(), tolerance, changes.gains);
  return true;
}

/// One solver's new times over its old ones, by problem.
using TimeRatios = std::vector<std::pair<double, std::string>>;

/// Every pair counts alike, so that one long solve that met a busy moment does not decide.
double geometric_mean(const TimeRatios& ratios) {
  double sum = 0;
  for (const auto& ratio : ratios) {
    sum += std::log(ratio.first);
  }
  return std::exp(sum / static_cast<double>(ratios.size()));
}

/// For files without a yardstick: the median change among the solvers. With an even number of
/// solvers a ratio of 1 is added, so that of two solvers, the one whose time is unchanged is never
/// reported.
double typical_ratio(const std::map<std::string, TimeRatios>& times) {
  if (times.size() < 2) {
    return 1;
  }
  Vector ratios(1 - times.size() % 2, 1.0);
  for (const auto& entry : times) {
    ratios.push_back(geometric_mean(entry.second));
  }
  std::sort(ratios.begin(), ratios.end());
  return ratios[ratios.size() / 2];
}

void judge_times(const std::map<std::string, TimeRatios>& times, Changes& changes) {
  const double machine = changes.machine_ratio.value_or(typical_ratio(times));
  for (const auto& [solver, ratios] : times) {
    const double ratio = geometric_mean(ratios) / machine;
    const bool slower = ratio > time_factor;
    if (slower || ratio < 1 / time_factor) {
      const auto& most = slower ? *std::max_element(ratios.begin(), ratios.end())
                                : *std::min_element(ratios.begin(), ratios.end());
      (slower ? changes.regressions : changes.gains)
          .push_back(
              {"time", solver, most.second,
               fmt::format("takes {:.2f} times as long over {}, and {:.2f} times on this one",
                           ratio, counted(ratios.size(), "problem"), most.first / machine)});
    }
  }
}

} // namespace

bool Changes::time_only() const {
  return !regressions.empty() &&
         std::all_of(regressions.begin(), regressions.end(),
                     [](const Change& change) { return change.kind == "time"; });
}

Changes compare(const Results& baseline, const Results& current, bool judge_time) {
  Changes changes;
  std::map<std::pair<std::string, std::string>, const Record*> unmatched;
  for (const Record& run : current.runs) {
    unmatched[{run.solver, run.problem}] = &run;
  }
  changes.environment_differences = environment_differences(baseline, current);
  changes.by_cpu_time = has_cpu_times(baseline.runs) && has_cpu_times(current.runs);
  const auto clock = changes.by_cpu_time ? &Record::cpu_seconds : &Record::seconds;
  std::map<std::string, TimeRatios> times;
  for (const Record& before : baseline.runs) {
    const auto match = unmatched.extract({before.solver, before.problem});
    if (match.empty()) {
      changes.regressions.push_back(
          {"missing", before.solver, before.problem, "the new results have no such pair"});
      continue;
    }
    ++changes.pairs;
    const Record& after = *match.mapped();
    const double old_time = (before.*clock).value_or(0);
    const double new_time = (after.*clock).value_or(0);
    if (judge_pair({&before, &after}, baseline.settings.tolerance, changes) && old_time > 0 &&
        new_time > 0) {
      times[before.solver].emplace_back(new_time / old_time, before.problem);
    }
  }
  for (const auto& entry : unmatched) {
    const Record& run = *entry.second;
    (run.false_success() ? changes.regressions : changes.gains)
        .push_back({run.false_success() ? "false-success" : "new", run.solver, run.problem,
                    "not in the baseline; " + outcome_words(run)});
  }
  if (judge_time) {
    if (baseline.yardstick_seconds && current.yardstick_seconds) {
      changes.machine_ratio = *current.yardstick_seconds / *baseline.yardstick_seconds;
    }
    judge_times(times, changes);
  }
  return changes;
}

} // namespace ocbench
