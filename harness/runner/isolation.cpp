#include "runner/isolation.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <limits>

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <ocbench/error.hpp>

#include "platform/processes.hpp"
#include "platform/system.hpp"
#include "runner/descendants.hpp"
#include "runner/disk_guard.hpp"

namespace ocbench {

using Ending = IsolatedResult::Ending;

/// Lives in memory that the caller, the keeper and the worker share.
struct SharedWatch {
  std::atomic<double> deadline = std::numeric_limits<double>::infinity();
  std::atomic<double> stage_start = steady_seconds();
  std::atomic<int> stage = 0;
  std::atomic<Ending> ending = Ending::died;
  std::atomic<int> worker_status = -1;
  std::atomic<double> end = 0;
};

void WorkContext::begin_stage(int stage, double seconds) const {
  watch.stage_start = steady_seconds();
  watch.deadline = watch.stage_start + seconds;
  watch.stage = stage;
}

namespace {

/// Five times the largest trajectory file that can be read.
constexpr std::uintmax_t most_written_bytes = std::uintmax_t{1} << 30;
/// A check takes a few milliseconds, and a fast disk takes some 500 MB between two.
constexpr double disk_check_seconds = 0.25;

using Work = std::function<std::string(const WorkContext&)>;

std::shared_ptr<SharedWatch> make_shared_watch() {
  void* memory =
      mmap(nullptr, sizeof(SharedWatch), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr)
    throw_system_error("cannot share memory with a child process");
  }
  return {new (memory) SharedWatch, [](SharedWatch* watch) { munmap(watch, sizeof(SharedWatch)); }};
}

sigset_t keeper_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGCHLD, SIGTERM, SIGINT, SIGHUP}) {
    sigaddset(&signals, number);
  }
  return signals;
}

void detach_streams(bool shows_output) {
  const Descriptor nowhere(open("/dev/null", O_RDWR));
  dup2(nowhere.number(), STDIN_FILENO);
  if (!shows_output) {
    dup2(nowhere.number(), STDERR_FILENO);
  }
  dup2(STDERR_FILENO, STDOUT_FILENO);
}

std::string make_scratch_folder() {
  const char* root = std::getenv("TMPDIR");
  std::string path =
      std::filesystem::absolute(root != nullptr && *root != 0 ? root : "/tmp") / "ocbench-XXXXXX";
  if (mkdtemp(path.data()) == nullptr) {
    throw_system_error("cannot make the temporary folder " + path);
  }
  return path;
}

[[noreturn]] void run_worker(const Work& work, const WorkContext& context,
                             const Descriptor& output) {
  platform::signal_when_parent_ends(SIGKILL);
  // A solver that signals its whole process group must not reach the keeper.
  setpgid(0, 0);
  const rlimit no_core_files{0, 0};
  setrlimit(RLIMIT_CORE, &no_core_files);
  std::signal(SIGINT, SIG_DFL);
  const sigset_t signals = keeper_signals();
  sigprocmask(SIG_UNBLOCK, &signals, nullptr);

  Ending ending = Ending::died;
  std::string text = "threw an exception";
  try {
    text = work(context);
    ending = Ending::finished;
  } catch (const InputError& error) {
    text = error.what();
    ending = Ending::bad_input;
  } catch (const std::exception& error) {
    text += std::string(": ") + error.what();
  } catch (...) { // The text says all that is known.
  }
  std::fflush(nullptr);
  if (output.write(text)) {
    context.watch.ending = ending;
  }
  _exit(0);
}

/// Returns when the worker has ended, its deadline has passed, the caller is gone, or the keeper is
/// told to stop. If work with a scratch folder is filling a disk, it returns and says so.
std::optional<std::string> watch_worker(pid_t worker, pid_t caller, const WorkContext& context) {
  const sigset_t signals = keeper_signals();
  std::optional<DiskGuard> disk;
  if (!context.scratch_folder.empty()) {
    disk.emplace(context.scratch_folder, most_written_bytes);
  }
  double last_disk_check = steady_seconds();
  int status = 0;
  while (waitpid(worker, &status, WNOHANG) != worker) {
    const double now = steady_seconds();
    const double left = context.watch.deadline - now;
    if (left <= 0) {
      context.watch.ending = Ending::overdue;
      return {};
    }
    if (disk && now > last_disk_check + disk_check_seconds) {
      last_disk_check = now;
      if (auto objection = disk->objection()) {
        return objection;
      }
    }
    const int signal = platform::wait_for_signal(signals, std::min(left, 0.1));
    if ((signal != 0 && signal != SIGCHLD) || getppid() != caller) {
      return {};
    }
  }
  context.watch.worker_status = status;
  return {};
}

[[noreturn]] void run_keeper(const Work& work, IsolationSettings settings, pid_t caller,
                             SharedWatch& watch, const Descriptor& output, Descriptor& lifeline) {
  const sigset_t signals = keeper_signals();
  sigprocmask(SIG_BLOCK, &signals, nullptr);
  // In its own group it outlives a kill of the caller's, long enough to clean up.
  setpgid(0, 0);
  std::signal(SIGTTOU, SIG_IGN);
  platform::signal_when_parent_ends(SIGTERM);
  platform::adopt_orphans();
  if (getppid() != caller) {
    _exit(0);
  }
  detach_streams(settings.shows_output);
  WorkContext context{watch, {}};
  try {
    if (settings.needs_scratch_folder) {
      context.scratch_folder = make_scratch_folder();
    }
    const pid_t worker = fork();
    if (worker < 0) {
      throw_system_error("cannot start a process");
    }
    if (worker == 0) {
      lifeline.close();
      run_worker(work, context, output);
    }
    setpgid(worker, worker); // The worker may not have got that far when it is to be killed.
    const std::optional<std::string> objection = watch_worker(worker, caller, context);
    watch.end = steady_seconds();
    kill_descendants(worker);
    if (objection) {
      output.write(*objection + ", and was killed");
      watch.ending = Ending::died;
    }
  } catch (const std::exception& error) {
    output.write(error.what());
    watch.ending = Ending::bad_input;
  }
  std::error_code ignored;
  if (!context.scratch_folder.empty()) {
    std::filesystem::remove_all(context.scratch_folder, ignored);
  }
  _exit(0);
}

int reap(pid_t process) {
  int status = 0;
  while (waitpid(process, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

} // namespace

IsolatedWork::IsolatedWork(const Work& work, IsolationSettings settings)
    : watch_(make_shared_watch()), output_(platform::open_nameless_file()) {
  if (!output_) {
    throw_system_error("cannot make a file for a child process's result");
  }
  auto lifeline = make_pipe();
  // A launcher that ignores SIGCHLD passes that on, and no child could then be waited for.
  std::signal(SIGCHLD, SIG_DFL);
  std::fflush(nullptr);
  const pid_t caller = getpid();
  keeper_ = fork();
  if (keeper_ < 0) {
    throw_system_error("cannot start a process");
  }
  if (keeper_ == 0) {
    run_keeper(work, settings, caller, *watch_, output_, lifeline[1]);
  }
  lifeline_ = std::move(lifeline[0]);
}

IsolatedWork::~IsolatedWork() {
  if (keeper_ > 0) {
    kill(keeper_, SIGTERM);
    reap(keeper_);
  }
}

IsolatedResult IsolatedWork::result() {
  const int keeper_status = reap(std::exchange(keeper_, -1));
  IsolatedResult result{watch_->ending, output_.read_all(), watch_->stage,
                        std::max(0.0, watch_->end - watch_->stage_start)};
  if (result.ending == Ending::died && result.text.empty()) {
    const int status = watch_->worker_status;
    result.text = status < 0 && keeper_status == 0
                      ? "was told to stop"
                      : describe_exit(status < 0 ? keeper_status : status);
  }
  return result;
}

int IsolatedWork::first_to_end(const std::vector<const IsolatedWork*>& works, int milliseconds) {
  std::vector<pollfd> lifelines;
  lifelines.reserve(works.size());
  for (const IsolatedWork* work : works) {
    lifelines.push_back({work->lifeline_.number(), POLLIN, 0});
  }
  poll(lifelines.data(), lifelines.size(), milliseconds);
  const auto ended = std::find_if(lifelines.begin(), lifelines.end(),
                                  [](const pollfd& lifeline) { return lifeline.revents != 0; });
  return ended == lifelines.end() ? -1 : static_cast<int>(ended - lifelines.begin());
}

} // namespace ocbench
