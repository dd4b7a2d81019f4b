#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include <sys/types.h>

#include "runner/descriptor.hpp"

namespace ocbench {

struct SharedWatch;

/// What isolated work knows of its surroundings.
struct WorkContext {
  SharedWatch& watch;
  std::string scratch_folder; ///< removed afterwards, whatever happens

  /// Starts a stage of the work, which is killed if it is still in it after so many seconds.
  void begin_stage(int stage, double seconds) const;
};

struct IsolationSettings {
  bool needs_scratch_folder = false;
  /// What the work prints goes to standard error, and not nowhere.
  bool shows_output = false;
};

struct IsolatedResult {
  enum class Ending { finished, bad_input, overdue, died };

  Ending ending = Ending::died;
  std::string text; ///< what the work returned, its InputError's message, or how it died
  int stage = 0;
  double stage_seconds = 0;
};

/// Work in a process of its own, where a crash or a hang harms nothing else.
///
/// Between this process and the worker stands a keeper, which runs no solver code. It enforces the
/// deadline, guards the disk, and afterwards kills everything that the work started, on Linux also
/// what has left its process group. It does the same when this process dies, even by SIGKILL.
class IsolatedWork {
public:
  IsolatedWork(const std::function<std::string(const WorkContext&)>& work,
               IsolationSettings settings);
  IsolatedWork(const IsolatedWork&) = delete;
  IsolatedWork& operator=(const IsolatedWork&) = delete;
  /// Ends work that is still going on.
  ~IsolatedWork();

  /// Waits for the end. Call it once.
  IsolatedResult result();

  /// The position of one that has ended, or -1 if none does in so many milliseconds.
  static int first_to_end(const std::vector<const IsolatedWork*>& works, int milliseconds);

private:
  std::shared_ptr<SharedWatch> watch_;
  Descriptor output_;
  Descriptor lifeline_; ///< a pipe that closes when the keeper ends
  pid_t keeper_ = -1;
};

} // namespace ocbench
