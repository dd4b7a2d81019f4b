#include "expression/meter.hpp"

namespace ocbench {

Meter& thread_meter() {
  thread_local Meter meter;
  return meter;
}

PreparationTimer::PreparationTimer() : start_(std::chrono::steady_clock::now()) {
  ++thread_meter().open_timers;
}

PreparationTimer::~PreparationTimer() {
  Meter& meter = thread_meter();
  if (--meter.open_timers == 0) {
    meter.prepare_seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
}

} // namespace ocbench
