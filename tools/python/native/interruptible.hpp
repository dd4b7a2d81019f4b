#pragma once

#include <atomic>
#include <chrono>
#include <optional>

#include "core/supervision.hpp"
#include "python/native/bindings.hpp"

namespace ocbench::python {

/// Does the work without the GIL. If one of Python's signal handlers raises an exception, as that
/// of Ctrl-C does, the work is ended early and the exception goes on to the caller.
template <class Work>
auto interruptible(const Work& work) {
  using Clock = std::chrono::steady_clock;
  // Each look for signals waits for the GIL, which another thread may hold for 5 ms.
  constexpr std::chrono::milliseconds between_looks(100);

  std::atomic<bool> stop = false;
  std::optional<nb::python_error> raised;
  auto next_look = Clock::now() + between_looks;
  const auto look_for_signals = [&](const Activity& /*activity*/) {
    if (stop || Clock::now() < next_look) {
      return;
    }
    const nb::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) {
      raised.emplace();
      stop = true;
    }
    next_look = Clock::now() + between_looks;
  };
  auto result = [&] {
    const nb::gil_scoped_release unlocked;
    const Supervision supervision({&stop, look_for_signals});
    return work();
  }();
  if (raised) {
    throw std::move(*raised);
  }
  return result;
}

} // namespace ocbench::python
