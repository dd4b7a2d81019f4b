#include "expression/meter.hpp"

#include <ctime>

namespace ocbench {
namespace {

double thread_cpu_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

} // namespace

Meter& thread_meter() {
  thread_local Meter meter;
  return meter;
}

PreparationTimer::PreparationTimer() : cpu_start_(0) {
  if (thread_meter().open_timers++ == 0) {
    start_ = std::chrono::steady_clock::now();
    cpu_start_ = thread_cpu_seconds();
  }
}

PreparationTimer::~PreparationTimer() {
  Meter& meter = thread_meter();
  if (--meter.open_timers == 0) {
    meter.prepare_cpu_seconds += thread_cpu_seconds() - cpu_start_;
    meter.prepare_seconds +=
        std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
}

} // namespace ocbench
