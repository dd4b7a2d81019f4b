#pragma once

#include <atomic>
#include <functional>
#include <optional>

#include <ocbench/solution.hpp>

namespace ocbench {

/// What a solve is doing at the moment. Its costs are minimised.
struct Activity {
  enum class Stage { solving, searching, checking };

  Stage stage = Stage::solving;
  Iterate iterate; ///< the latest, while solving
  /// While searching: how many of the further starts have ended, and the best feasible cost.
  int starts_ended = 0;
  int starts = 0;
  std::optional<double> best_cost;
};

/// How the caller of a solve watches it and ends it early.
struct Supervisor {
  /// Once this is true, every `Progress` is exhausted, and the solver returns its best answer so
  /// far with the status `time_limit`. Any thread or a signal handler may set it.
  const std::atomic<bool>* interrupt = nullptr;
  /// Called in the supervised thread after each iteration, and several times a second during a
  /// search. It must be quick and must not throw.
  std::function<void(const Activity&)> observe;

  bool interrupted() const { return interrupt != nullptr && interrupt->load(); }
};

/// While one lives, its supervisor has charge of all solves in this thread. They may nest.
class Supervision {
public:
  explicit Supervision(Supervisor supervisor);
  Supervision(const Supervision&) = delete;
  Supervision& operator=(const Supervision&) = delete;
  ~Supervision();

private:
  Supervisor supervisor_;
  const Supervisor* outer_;
};

/// That of this thread's innermost Supervision, or else one that does nothing.
const Supervisor& current_supervisor();

} // namespace ocbench
