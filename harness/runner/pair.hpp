#pragma once

#include <functional>

#include "runner/isolation.hpp"
#include "runner/solver_entry.hpp"

namespace ocbench {

/// One solver on one problem. Both must outlive it.
struct Pair {
  const Problem* problem = nullptr;
  const SolverEntry* entry = nullptr;
  SolveSettings settings;
};

/// A record, and the yardstick's time when it was made.
struct TimedRecord {
  Record record;
  std::optional<double> yardstick_seconds;
};

/// One line of JSON, and back. The second throws InputError.
std::string to_json(const TimedRecord& timed);
TimedRecord parse_timed_record(const std::string& line, const std::string& origin);

struct PairPolicy {
  TrialPolicy trial;
  bool measures_yardstick = false;
  bool shows_output = false;
  /// Called in the child process, which alone has the whole solution.
  std::function<void(const Outcome&)> use_outcome;
  /// A solver that refuses its options only once it has the problem gets an `unsupported` record.
  bool records_refusals = false;
};

/// A pair being solved in a child process, under its time limit.
class RunningPair {
public:
  RunningPair(const Pair& pair, const PairPolicy& policy);

  const Pair& pair() const { return pair_; }
  const IsolatedWork& work() const { return work_; }

  /// Waits for the record, which there is even after a crash or a hang. Throws InputError only for
  /// what is no fault of the solver's, such as a full disk, or for a refusal that is not recorded.
  TimedRecord finish();

private:
  const Pair& pair_;
  IsolatedWork work_;
};

} // namespace ocbench
