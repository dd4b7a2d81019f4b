#include "runner/matrix_run.hpp"

#include <algorithm>
#include <filesystem>
#include <list>

#include <fmt/format.h>

#include "reproduction/reproduce.hpp"
#include "runner/journal.hpp"
#include "runner/selection.hpp"
#include "runner/settings.hpp"
#include "runner/yardstick.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

// These keep a page of 390 runs under 5 MB.
constexpr int most_plot_rows = 120;
constexpr int most_plot_iterations = 50;
constexpr std::uintmax_t usual_record_bytes = 25'000;

using Records = std::map<std::pair<std::string, std::string>, TimedRecord>;

Records::key_type key_of(const Pair& pair) { return {pair.problem->name, pair.entry->info.name}; }

void check_options_are_known(const RunPlan& plan) {
  for (const std::string& assignment : plan.settings.options) {
    if (assignment.find('=') == std::string::npos) {
      throw InputError(fmt::format("'{}' sets no value; write KEY=VALUE", assignment));
    }
    std::vector<std::string> keys;
    bool known = false;
    for (const SolverEntry& entry : plan.entries) {
      known = known || entry.knows(assignment);
      for (const OptionSpec& spec : entry.option_specs()) {
        keys.push_back(spec.name);
      }
    }
    if (const std::string key = assignment.substr(0, assignment.find('=')); !known) {
      throw InputError(
          fmt::format("no solver in this run has an option '{}'{}", key, suggestion(key, keys)));
    }
  }
}

SolveSettings settings_for(const SolverEntry& entry, SolveSettings settings) {
  std::erase_if(settings.options, [&](const std::string& option) { return !entry.knows(option); });
  try {
    entry.options(settings);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", entry.info.name, error.what()));
  }
  return settings;
}

/// Each solver's problems are dealt to the shards in turn, so that no solver's times all come from
/// one machine. That depends on nothing but the selection.
std::vector<Pair> pairs_of(const RunPlan& plan) {
  std::vector<SolveSettings> settings;
  settings.reserve(plan.entries.size());
  for (const SolverEntry& entry : plan.entries) {
    settings.push_back(settings_for(entry, plan.settings));
  }
  const Shard shard = plan.shard.value_or(Shard());
  std::vector<Pair> pairs;
  for (std::size_t k = 0; k < plan.problems.size(); ++k) {
    const Problem& problem = plan.problems[k];
    const auto optimum = optimum_for(problem, plan.users_optima);
    for (std::size_t i = 0; i < plan.entries.size(); ++i) {
      if (static_cast<int>(i * plan.problems.size() + k) % shard.count == shard.index - 1) {
        pairs.push_back({&problem, &plan.entries[i], settings[i]});
        pairs.back().settings.optimum = optimum;
      }
    }
  }
  return pairs;
}

Results empty_results(const RunPlan& plan) {
  const SolveSettings& asked = plan.settings;
  Results results{.environment = current_environment(),
                  .settings = {.tolerance = asked.tolerance,
                               .steps = asked.steps,
                               .time_limit = asked.time_limit,
                               .repeat = asked.repeat,
                               .reformulate = asked.reformulate,
                               .options = asked.options,
                               .solvers = names_of(plan.entries),
                               .published = asked.published},
                  .shard = plan.shard};
  for (const Problem& problem : plan.problems) {
    results.settings.problems.push_back(problem.name);
  }
  return results;
}

void run_missing_pairs(const std::vector<Pair>& pairs, int jobs, Records& records, Journal* journal,
                       const std::function<void(const RunProgress&)>& show) {
  const PairPolicy policy{.trial = {true, most_plot_rows, most_plot_iterations},
                          .measures_yardstick = true,
                          .records_refusals = true};
  std::list<RunningPair> running;
  for (auto next = pairs.begin();;) {
    for (; next != pairs.end() && std::ssize(running) < jobs; ++next) {
      if (!records.contains(key_of(*next))) {
        running.emplace_back(*next, policy);
      }
    }
    if (running.empty()) {
      return;
    }
    const Pair& oldest = running.front().pair();
    show({static_cast<int>(records.size()), static_cast<int>(pairs.size()),
          fmt::format("{} on {}", oldest.entry->info.name, oldest.problem->name)});
    std::vector<const IsolatedWork*> works;
    for (const RunningPair& pair : running) {
      works.push_back(&pair.work());
    }
    if (const int position = IsolatedWork::first_to_end(works, 1000); position >= 0) {
      const auto ended = std::next(running.begin(), position);
      const TimedRecord& record = records[key_of(ended->pair())] = ended->finish();
      running.erase(ended);
      if (journal != nullptr) {
        journal->add(record);
      }
    }
  }
}

/// In the order of the pairs, whatever the order in which they finished.
void enter_records(const std::vector<Pair>& pairs, Records& records, Results& results) {
  Vector yardsticks;
  for (const Pair& pair : pairs) {
    TimedRecord& timed = records.at(key_of(pair));
    if (timed.yardstick_seconds) {
      yardsticks.push_back(*timed.yardstick_seconds);
    }
    results.runs.push_back(std::move(timed.record));
  }
  if (!yardsticks.empty()) {
    results.yardstick_seconds = typical_yardstick(yardsticks);
    results.yardstick_spread = yardstick_spread(yardsticks);
  }
}

bool is_device(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::is_other(path, ignored);
}

} // namespace

Results run_matrix(const RunPlan& plan, const std::function<void(const RunProgress&)>& show) {
  check_settings(plan.settings);
  check_options_are_known(plan);
  const std::vector<Pair> pairs = pairs_of(plan);
  Results results = empty_results(plan);

  Records records;
  std::unique_ptr<Journal> journal;
  if (!plan.out.empty()) {
    check_writable(plan.out);
  }
  if (!plan.out.empty() && !is_device(plan.out)) {
    check_room(plan.out, 2 * pairs.size() * usual_record_bytes); // the journal, and then the file
    journal = std::make_unique<Journal>(plan.out);
    if (plan.resume) {
      for (const TimedRecord& timed : journal->resume(results)) {
        records[{timed.record.problem, timed.record.solver}] = timed;
      }
    } else {
      journal->start(results);
    }
  }
  run_missing_pairs(pairs, plan.jobs, records, journal.get(), show);
  enter_records(pairs, records, results);
  if (plan.claims) {
    const int count = static_cast<int>(pairs.size());
    show({count, count, "checking the papers' claims"});
    Reproduction papers = reproduce({.figures = plan.plots});
    results.claims = std::move(papers.claims);
    results.unchecked = std::move(papers.unchecked);
    results.figures = std::move(papers.figures);
  }
  if (!plan.out.empty()) {
    write_text_file(plan.out, to_json(results, plan.plots));
  }
  if (journal) {
    journal->remove();
  }
  return results;
}

} // namespace ocbench
