#include "comparison/merge.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "comparison/settings.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

constexpr std::size_t most_named = 5;

std::string first_few(std::vector<std::string> names, std::size_t total) {
  names.resize(std::min(names.size(), most_named));
  return join(names) +
         (total > names.size() ? fmt::format(" and {} more", total - names.size()) : "");
}

void check_same_run(const Part& first, const Part& second) {
  const Results& a = first.results;
  const Results& b = second.results;
  auto difference = settings_difference(a.settings, b.settings);
  if (!difference && (a.shard || b.shard)) {
    if (a.settings.problems != b.settings.problems || a.settings.solvers != b.settings.solvers) {
      difference = "shards must all be given the same problems and solvers";
    } else if (!a.shard || !b.shard) {
      difference = "only one of them is a shard, so they overlap";
    } else if (a.shard->count != b.shard->count) {
      difference = fmt::format("the first is one of {} shards and the second one of {}",
                               a.shard->count, b.shard->count);
    }
  }
  if (difference) {
    throw InputError(fmt::format("{} and {} were made with different settings: {}", first.origin,
                                 second.origin, *difference));
  }
}

void check_shards(const std::vector<Part>& parts, int count) {
  std::map<int, const Part*> by_index;
  for (const Part& part : parts) {
    const int index = part.results.shard.value_or(Shard{}).index;
    if (const auto entry = by_index.emplace(index, &part); !entry.second) {
      throw InputError(fmt::format("{} and {} overlap: both are shard {}/{}; give each shard once",
                                   entry.first->second->origin, part.origin, index, count));
    }
  }
  std::vector<std::string> missing;
  for (int index = 1; index <= count && missing.size() < most_named; ++index) {
    if (!by_index.contains(index)) {
      missing.push_back(fmt::format("{}/{}", index, count));
    }
  }
  if (!missing.empty()) {
    throw InputError(fmt::format("the parts leave a gap: missing shard {}",
                                 first_few(missing, count - by_index.size())));
  }
}

void add_name(std::vector<std::string>& names, const std::string& name) {
  if (std::find(names.begin(), names.end(), name) == names.end()) {
    names.push_back(name);
  }
}

RunSettings joint_settings(const std::vector<Part>& parts) {
  RunSettings settings = parts.front().results.settings;
  for (const Part& part : parts) {
    for (const std::string& problem : part.results.settings.problems) {
      add_name(settings.problems, problem);
    }
    for (const std::string& solver : part.results.settings.solvers) {
      add_name(settings.solvers, solver);
    }
    for (const Record& run : part.results.runs) {
      add_name(settings.problems, run.problem);
      add_name(settings.solvers, run.solver);
    }
  }
  return settings;
}

/// In the order in which one whole run would have written them.
std::vector<Record> joint_runs(const std::vector<Part>& parts, const RunSettings& settings) {
  std::map<std::pair<std::string, std::string>, std::pair<const Record*, const Part*>> found;
  for (const Part& part : parts) {
    for (const Record& run : part.results.runs) {
      const auto entry = found.insert({{run.problem, run.solver}, {&run, &part}});
      if (!entry.second) {
        throw InputError(fmt::format("{} and {} overlap: both have {} on {}",
                                     entry.first->second.second->origin, part.origin, run.solver,
                                     run.problem));
      }
    }
  }
  std::vector<Record> runs;
  std::vector<std::string> missing;
  for (const std::string& problem : settings.problems) {
    for (const std::string& solver : settings.solvers) {
      if (const auto entry = found.find({problem, solver}); entry != found.end()) {
        runs.push_back(*entry->second.first);
      } else if (missing.size() < most_named) {
        missing.push_back(fmt::format("{} on {}", solver, problem));
      }
    }
  }
  if (!missing.empty()) {
    const std::size_t pairs = settings.problems.size() * settings.solvers.size();
    throw InputError(fmt::format(
        "the parts leave a gap: missing {}. A run that was stopped can be finished with --resume",
        first_few(missing, pairs - runs.size())));
  }
  return runs;
}

/// Keeps each part's environment, and at the top what they have in common.
void join_environments(const std::vector<Part>& parts, Results& whole) {
  whole.environment = parts.front().results.environment;
  for (const Part& part : parts) {
    const Results& results = part.results;
    std::erase_if(whole.environment, [&](const auto& fact) {
      const auto same = results.environment.find(fact.first);
      return same == results.environment.end() || same->second != fact.second;
    });
    auto& kept = whole.merged_environments;
    if (!results.merged_environments.empty()) {
      kept.insert(kept.end(), results.merged_environments.begin(),
                  results.merged_environments.end());
      continue;
    }
    Environment& environment = kept.emplace_back(results.environment);
    if (results.shard) {
      environment["shard"] = fmt::format("{}/{}", results.shard->index, results.shard->count);
    }
    if (results.yardstick_seconds) {
      environment["yardstick_seconds"] = *results.yardstick_seconds;
    }
  }
}

/// The geometric mean over the pairs, which is how the gate averages the times themselves.
std::optional<double> joint_yardstick(const std::vector<Part>& parts) {
  double sum = 0;
  double pairs = 0;
  for (const Part& part : parts) {
    if (const auto yardstick = part.results.yardstick_seconds) {
      const auto weight = static_cast<double>(part.results.runs.size());
      sum += weight * std::log(*yardstick);
      pairs += weight;
    }
  }
  return pairs > 0 ? std::optional(std::exp(sum / pairs)) : std::nullopt;
}

/// Each paper's claims, unchecked cells and figures, from the first part that has its claims.
void join_papers(const std::vector<Part>& parts, Results& whole) {
  std::map<std::string, const Part*> sources;
  for (const Part& part : parts) {
    const auto is_source = [&](const std::string& paper) {
      return sources.emplace(paper, &part).first->second == &part;
    };
    const Results& results = part.results;
    std::ranges::copy_if(results.claims, std::back_inserter(whole.claims),
                         [&](const CheckedClaim& each) { return is_source(each.claim.paper); });
    std::ranges::copy_if(results.unchecked, std::back_inserter(whole.unchecked),
                         [&](const UncheckedCells& each) { return is_source(each.paper); });
    std::ranges::copy_if(results.figures, std::back_inserter(whole.figures),
                         [&](const Figure& each) { return is_source(each.paper); });
  }
}

} // namespace

Results merge(const std::vector<Part>& parts) {
  if (parts.empty()) {
    throw InputError("name the results files to merge");
  }
  for (const Part& part : parts) {
    check_same_run(parts.front(), part);
  }
  if (const auto shard = parts.front().results.shard) {
    check_shards(parts, shard->count);
  }
  Results whole;
  whole.settings = joint_settings(parts);
  whole.runs = joint_runs(parts, whole.settings);
  join_environments(parts, whole);
  whole.yardstick_seconds = joint_yardstick(parts);
  for (const Part& part : parts) {
    whole.yardstick_spread = std::max(whole.yardstick_spread, part.results.yardstick_spread);
  }
  join_papers(parts, whole);
  return whole;
}

} // namespace ocbench
