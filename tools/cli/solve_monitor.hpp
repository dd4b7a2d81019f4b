#pragma once

#include <csignal>
#include <optional>

#include <ocbench/problem.hpp>

#include "core/supervision.hpp"

namespace ocbench {

/// While one lives, a long solve shows its progress if standard error is a terminal, and Ctrl-C
/// asks it for its best answer so far. Both also work for a solve in a child process.
class SolveMonitor {
public:
  explicit SolveMonitor(const Problem& problem);
  SolveMonitor(const SolveMonitor&) = delete;
  SolveMonitor& operator=(const SolveMonitor&) = delete;
  ~SolveMonitor();

  /// Wipes the line of progress, before anything else is printed.
  void clear() const;

  /// If Ctrl-C was pressed, ends the program by that signal, so that a shell's loop ends too.
  void pass_on_interrupt() const;

private:
  void show(const Activity& activity);

  double cost_sign_;
  double start_;
  double next_showing_;
  struct sigaction old_action_ {};
  std::optional<Supervision> supervision_;
};

} // namespace ocbench
