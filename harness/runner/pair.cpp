#include "runner/pair.hpp"

#include <fmt/format.h>

#include "records/record_json.hpp"
#include "runner/yardstick.hpp"

namespace ocbench {
namespace {

enum Stage { solving, judging, saving };

// The referee limits its own work. This is only for memory that a plug-in has corrupted.
constexpr double judging_seconds = 120;

/// A solver that watches the clock gets a moment to hand in its best answer.
double with_grace(double time_limit) { return 1.05 * time_limit + 0.5; }

Record blank_record_of(const Pair& pair) {
  return blank_record(*pair.problem, pair.entry->info, pair.entry->options(pair.settings),
                      pair.settings);
}

std::string solve_isolated(const Pair& pair, const PairPolicy& policy, const WorkContext& context) {
  TrialPolicy trial = policy.trial;
  // Another program is a new process every time, so it never warms up, and it may have side
  // effects.
  trial.repeat_short_solves &= pair.entry->origin != SolverEntry::Origin::external;
  trial.begin_solve = [&] { context.begin_stage(solving, with_grace(pair.settings.time_limit)); };
  trial.begin_judging = [&] { context.begin_stage(judging, judging_seconds); };
  Outcome outcome;
  try {
    outcome = pair.entry->solve(*pair.problem, pair.settings, trial, context.scratch_folder);
  } catch (const InputError& error) {
    // For another program, the error is our own failure to write its request.
    if (!policy.records_refusals || pair.entry->origin == SolverEntry::Origin::external) {
      throw;
    }
    outcome.record = blank_record_of(pair);
    outcome.record.status = Status::unsupported;
    outcome.record.message = error.what();
  }
  if (policy.use_outcome) {
    context.begin_stage(saving, infinity);
    policy.use_outcome(outcome);
  }
  TimedRecord timed{outcome.record, {}};
  if (policy.measures_yardstick) {
    timed.yardstick_seconds = measure_yardstick();
  }
  return to_json(timed);
}

} // namespace

std::string to_json(const TimedRecord& timed) {
  return Json::object({{"yardstick_seconds", timed.yardstick_seconds},
                       {"record", record_json(timed.record, true)}})
      .text();
}

TimedRecord parse_timed_record(const std::string& line, const std::string& origin) {
  const JsonReader json = JsonReader::parse(line, origin);
  return {read_record(json["record"]), json["yardstick_seconds"].optional_number()};
}

RunningPair::RunningPair(const Pair& pair, const PairPolicy& policy)
    : pair_(pair),
      work_([&](const WorkContext& context) { return solve_isolated(pair, policy, context); },
            {pair.entry->origin == SolverEntry::Origin::external, policy.shows_output}) {}

TimedRecord RunningPair::finish() {
  using Ending = IsolatedResult::Ending;
  IsolatedResult result = work_.result();
  if (result.ending == Ending::bad_input) {
    throw InputError(result.text);
  }
  if (result.ending == Ending::finished) {
    try {
      return parse_timed_record(result.text, "record");
    } catch (const InputError& error) {
      result.text = fmt::format("left a record that cannot be read: {}", error.what());
    }
  }
  Record record = blank_record_of(pair_);
  record.status = Status::crashed;
  record.extensions_known = false;
  if (result.ending != Ending::overdue) {
    record.message = fmt::format("the solver's process {}{}", result.text,
                                 result.stage == solving ? "" : ", after the solver had returned");
  } else if (result.stage == solving) {
    record.status = Status::time_limit;
    record.message = fmt::format("it did not stop at its time limit of {:g} s, and was killed",
                                 pair_.settings.time_limit);
    record.seconds = result.stage_seconds;
  } else {
    record.message = fmt::format("its answer could not be judged in {:g} s", judging_seconds);
  }
  return {record, {}};
}

} // namespace ocbench
