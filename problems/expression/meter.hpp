#pragma once

#include <chrono>
#include <cstdint>

namespace ocbench {

/// Running totals of one thread's work on models. The harness reads it before and after a solve,
/// so that a record's counts do not rest on the solver's word.
struct Meter {
  std::int64_t evaluations = 0;
  double prepare_seconds = 0;
  double prepare_cpu_seconds = 0; ///< of this thread
  int open_timers = 0;
};

Meter& thread_meter();

/// While one lives, time counts as model preparation: differentiating and compiling expressions,
/// and nothing that depends on a mesh or an iterate. Timers may nest.
class PreparationTimer {
public:
  PreparationTimer();
  PreparationTimer(const PreparationTimer&) = delete;
  PreparationTimer& operator=(const PreparationTimer&) = delete;
  ~PreparationTimer();

private:
  std::chrono::steady_clock::time_point start_;
  double cpu_start_;
};

} // namespace ocbench
