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

} // namespace

Standings::Standings(const Results& results) : results_(&results) {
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
  return std::max(clock_resolution, solved(run) && run.seconds ? *run.seconds : failure_seconds_);
}

double Standings::time_ratio(const Record& run) const {
  return solved(run) ? charged_seconds(run) / least_seconds_.at(run.problem) : infinity;
}

std::vector<Standing> Standings::rank(const std::vector<const Record*>& runs) const {
  std::map<std::string, Standing> by_solver;
  std::map<std::string, double> log_sums;
  for (const Record* run : runs) {
    Standing& standing = by_solver[run->solver];
    standing.solver = run->solver;
    standing.family = run->family.empty() ? run->solver : run->family;
    ++standing.pairs;
    standing.solved += solved(*run);
    standing.fastest += time_ratio(*run) == 1;
    standing.false_successes += run->false_success();
    standing.missed_optima += run->status == Status::converged && !solved(*run) &&
                              run->judgement.verdict == Verdict::feasible;
    standing.unsupported += run->status == Status::unsupported;
    log_sums[run->solver] += std::log(charged_seconds(*run) + time_shift);
  }
  std::vector<Standing> ranking;
  for (auto& [solver, standing] : by_solver) {
    standing.mean_seconds = std::exp(log_sums[solver] / standing.pairs) - time_shift;
    ranking.push_back(standing);
  }
  std::sort(ranking.begin(), ranking.end(), [](const Standing& a, const Standing& b) {
    return std::tie(b.solved, a.false_successes, a.mean_seconds, a.solver) <
           std::tie(a.solved, b.false_successes, b.mean_seconds, b.solver);
  });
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

} // namespace ocbench
