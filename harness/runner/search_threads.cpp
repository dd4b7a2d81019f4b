#include "runner/search_threads.hpp"

#include <algorithm>
#include <chrono>
#include <future>
#include <vector>

#include "core/supervision.hpp"

namespace ocbench {

void run_on_threads(int count, int threads, const std::function<void(int)>& task,
                    const std::function<bool()>& should_stop) {
  constexpr std::chrono::milliseconds pause(100);
  std::atomic<bool> stop = should_stop();
  std::atomic<int> next = 0;
  const auto work = [&] {
    const Supervision supervision({&stop, {}});
    try {
      for (int index = next++; index < count && !stop; index = next++) {
        task(index);
      }
    } catch (...) {
      stop = true;
      throw;
    }
  };
  std::vector<std::future<void>> workers(std::min(count, threads));
  std::ranges::generate(workers, [&] { return std::async(std::launch::async, work); });
  for (std::future<void>& worker : workers) {
    while (worker.wait_for(pause) != std::future_status::ready) {
      if (should_stop()) {
        stop = true;
      }
    }
    worker.get();
  }
}

} // namespace ocbench
