#include "report/standings.hpp"

#include <cmath>
#include <set>
#include <tuple>

#include "records/queries.hpp"

namespace ocbench {
namespace {

constexpr double clock_resolution = 1e-9;

/// A problem is of a kind if it has one of `any` (or that is empty) and none of `none`.
struct KindRule {
  const char* name;
  std::vector<std::string_view> any;
  std::vector<std::string_view> none;

  bool covers(const Record& run) const {
    const auto has = [&](std::string_view trait) { return has_trait(run, trait); };
    return (any.empty() || std::any_of(any.begin(), any.end(), has)) &&
           std::none_of(none.begin(), none.end(), has);
  }
};

const std::vector<KindRule> kind_rules{
    {"No path limits",
     {},
     {"control-bounds", "state-bounds", "path-equalities", "path-inequalities"}},
    {"Control bounds only",
     {"control-bounds"},
     {"state-bounds", "path-equalities", "path-inequalities"}},
    {"State or path limits", {"state-bounds", "path-equalities", "path-inequalities"}, {}},
    {"Linear-quadratic", {"linear-quadratic"}, {}},
    {"Linear in control", {"linear-in-control"}, {}},
    {"Free time, parameters", {"free-final-time", "parameters", "free-initial-states"}, {}},
};

void keep_least(std::map<std::string, double>& least, const std::string& key, double value) {
  double& kept = least.emplace(key, value).first->second;
  kept = std::min(kept, value);
}

double shifted_geometric_mean(const Vector& times) {
  double sum = 0;
  for (const double time : times) {
    sum += std::log(time + time_shift);
  }
  return std::exp(sum / static_cast<double>(times.size())) - time_shift;
}

bool tie(const Standing& a, const Standing& b) {
  return a.solved == b.solved && a.false_successes == b.false_successes &&
         std::abs(a.mean_seconds - b.mean_seconds) <= std::max(a.spread_seconds, b.spread_seconds);
}

/// A solver ties only with the first of its group, so that a chain of small steps is no tie.
void give_ranks(std::vector<Standing>& ranking) {
  for (std::size_t i = 0, first = 0; i < ranking.size(); ++i) {
    first = tie(ranking[first], ranking[i]) ? first : i;
    ranking[i].rank = static_cast<int>(first) + 1;
    ranking[i].tied = ranking[first].tied = first != i;
  }
}

} // namespace

Standings::Standings(const Results& results)
    : results_(&results), by_cpu_time_(has_cpu_times(results.runs)) {
  std::vector<const Record*> runs;
  std::set<std::string> seen;
  for (const Record& run : results.runs) {
    runs.push_back(&run);
    pairs_[{run.solver, run.problem}] = &run;
    if (seen.insert(run.problem).second) {
      problems_.push_back(run.problem);
    }
    if (const auto cost = feasible_cost(run)) {
      keep_least(least_costs_, run.problem, *cost);
    }
    failure_seconds_ = std::max(failure_seconds_, run.seconds.value_or(0));
  }
  if (const double limit = results.settings.time_limit; limit > 0 && std::isfinite(limit)) {
    failure_seconds_ = limit;
  }
  for (const Record& run : results.runs) {
    if (solved(run)) {
      keep_least(least_seconds_, run.problem, charged_seconds(run));
    }
  }
  ranking_ = rank(runs);
}

const Record* Standings::find(const std::string& solver, const std::string& problem) const {
  const auto found = pairs_.find({solver, problem});
  return found == pairs_.end() ? nullptr : found->second;
}

bool Standings::solved(const Record& run) const {
  if (run.judgement.verdict != Verdict::feasible || run.judgement.reference_cost) {
    return run.judgement.verdict == Verdict::optimal;
  }
  const auto cost = feasible_cost(run);
  return run.status == Status::converged && cost &&
         !costs_more(*cost, least_costs_.at(run.problem), results_->settings.tolerance);
}

double Standings::charged_seconds(const Record& run) const {
  return std::max(clock_resolution,
                  solved(run) ? seconds_of(run).value_or(failure_seconds_) : failure_seconds_);
}

// Solves that follow one another meet the machine at one speed, so their own spread misses how its
// speed varies from pair to pair. The yardstick measures that, and it averages out over problems.
double Standings::spread_of(const Record& run, std::size_t problems) const {
  if (!solved(run)) {
    return 0;
  }
  const double seconds = charged_seconds(run);
  const double machine =
      results_->yardstick_spread.value_or(0) / std::sqrt(static_cast<double>(problems));
  const double measured =
      by_cpu_time_ ? std::max(run.cpu_spread.value_or(0) / seconds, machine) : 0;
  return seconds * std::clamp(measured, least_spread, most_spread);
}

bool Standings::is_fastest(const Record& run) const {
  return solved(run) && charged_seconds(run) - spread_of(run, 1) <= least_seconds_.at(run.problem);
}

const Standing* Standings::standing_of(const std::string& solver) const {
  const auto found = std::ranges::find(ranking_, solver, &Standing::solver);
  return found == ranking_.end() ? nullptr : &*found;
}

int Standings::total(int Standing::*count) const {
  int sum = 0;
  for (const Standing& standing : ranking_) {
    sum += standing.*count;
  }
  return sum;
}

double Standings::time_ratio(const Record& run) const {
  return solved(run) ? charged_seconds(run) / least_seconds_.at(run.problem) : infinity;
}

Standing Standings::score(const std::vector<const Record*>& runs) const {
  const Record& first = *runs.front();
  Standing standing{.solver = first.solver,
                    .family = first.family.empty() ? first.solver : first.family,
                    .pairs = static_cast<int>(runs.size()),
                    .external = is_external(first)};
  Vector times;
  Vector slow_times;
  Vector claimed_times;
  for (const Record* run : runs) {
    standing.solved += solved(*run);
    standing.reformulated += solved(*run) && !run->reformulations.empty();
    standing.fastest += is_fastest(*run);
    standing.false_successes += run->false_success();
    standing.missed_optima += run->status == Status::converged && !solved(*run) &&
                              run->judgement.verdict == Verdict::feasible;
    standing.unsupported += run->status == Status::unsupported;
    times.push_back(charged_seconds(*run));
    slow_times.push_back(times.back() + spread_of(*run, runs.size()));
    if (const auto claimed = solved(*run) ? run->claimed_seconds : failure_seconds_) {
      claimed_times.push_back(std::max(0.0, *claimed));
    }
  }
  standing.mean_seconds = shifted_geometric_mean(times);
  standing.spread_seconds = shifted_geometric_mean(slow_times) - standing.mean_seconds;
  if (standing.solved > 0 && claimed_times.size() == runs.size()) {
    standing.claimed_seconds = shifted_geometric_mean(claimed_times);
  }
  return standing;
}

std::vector<Standing> Standings::rank(const std::vector<const Record*>& runs) const {
  std::map<std::string, std::vector<const Record*>> by_solver;
  for (const Record* run : runs) {
    by_solver[run->solver].push_back(run);
  }
  std::vector<Standing> ranking;
  ranking.reserve(by_solver.size());
  for (const auto& entry : by_solver) {
    ranking.push_back(score(entry.second));
  }
  std::sort(ranking.begin(), ranking.end(), [](const Standing& a, const Standing& b) {
    return std::tie(b.solved, a.false_successes, a.mean_seconds, a.solver) <
           std::tie(a.solved, b.false_successes, b.mean_seconds, b.solver);
  });
  give_ranks(ranking);
  return ranking;
}

std::vector<Kind> Standings::kinds() const {
  std::vector<Kind> kinds{{"All problems", static_cast<int>(problems_.size()), ranking_}};
  for (const KindRule& rule : kind_rules) {
    std::vector<const Record*> runs;
    std::set<std::string> problems;
    for (const Record& run : results_->runs) {
      if (rule.covers(run)) {
        runs.push_back(&run);
        problems.insert(run.problem);
      }
    }
    if (!problems.empty() && problems.size() < problems_.size()) {
      kinds.push_back({rule.name, static_cast<int>(problems.size()), rank(runs)});
    }
  }
  return kinds;
}

std::vector<const Standings*> like_the_first(const std::vector<Standings>& files) {
  std::vector<const Standings*> alike;
  for (const Standings& file : files) {
    if (file.results().settings.published == files.front().results().settings.published) {
      alike.push_back(&file);
    }
  }
  return alike;
}

} // namespace ocbench
