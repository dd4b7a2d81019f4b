#include "cli/solve_monitor.hpp"

#include <cstdio>

#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <fmt/format.h>

#include "model/standard_form.hpp"
#include "runner/descriptor.hpp"

namespace ocbench {
namespace {

constexpr double quiet_seconds = 1;
constexpr double seconds_between_showings = 0.2;
/// Some programs, such as `timeout`, send one interrupt twice. A second one that comes later than
/// this is the user's, who wants to quit at once.
constexpr double echo_seconds = 0.5;

/// Lives in memory that child processes share.
struct Shared {
  std::atomic<bool> interrupted = false;
  std::atomic<double> interrupt_time = 0;
  std::atomic<bool> line_is_shown = false;
};
Shared* shared = nullptr;

void on_interrupt(int signal) {
  const double now = steady_seconds();
  if (!shared->interrupted) {
    shared->interrupt_time = now;
    shared->interrupted = true;
  } else if (now > shared->interrupt_time + echo_seconds) {
    std::signal(signal, SIG_DFL);
    std::raise(signal);
  }
}

std::string words_for(const Activity& activity, double cost_sign) {
  if (shared->interrupted) {
    return "stopping; Ctrl-C again quits at once";
  }
  if (activity.stage == Activity::Stage::checking) {
    return "checking optimality";
  }
  if (activity.stage == Activity::Stage::searching) {
    return fmt::format("{} of {} starts, {}", activity.starts_ended, activity.starts,
                       activity.best_cost
                           ? fmt::format("best cost {:.8g}", cost_sign * *activity.best_cost)
                           : "no feasible answer yet");
  }
  return fmt::format("iteration {}, cost {:.8g}, constraint error {:.1e}",
                     activity.iterate.iteration, cost_sign * activity.iterate.cost,
                     activity.iterate.constraint_error);
}

} // namespace

SolveMonitor::SolveMonitor(const Problem& problem)
    : cost_sign_(cost_sign(problem)), start_(steady_seconds()),
      next_showing_(start_ + quiet_seconds) {
  void* memory =
      mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) { // NOLINT(performance-no-int-to-ptr)
    throw_system_error("cannot share memory with a child process");
  }
  shared = new (memory) Shared;
  sigaction(SIGINT, nullptr, &old_action_);
  if (old_action_.sa_handler != SIG_IGN) { // A shell shields its background jobs in this way.
    struct sigaction action {};
    action.sa_handler = on_interrupt;
    action.sa_flags = SA_RESTART;
    sigaction(SIGINT, &action, nullptr);
  }
  Supervisor supervisor{&shared->interrupted, {}};
  if (isatty(STDERR_FILENO) != 0) {
    supervisor.observe = [this](const Activity& activity) { show(activity); };
  }
  supervision_.emplace(std::move(supervisor));
}

SolveMonitor::~SolveMonitor() {
  clear();
  sigaction(SIGINT, &old_action_, nullptr);
  munmap(shared, sizeof(Shared));
}

void SolveMonitor::show(const Activity& activity) {
  const double now = steady_seconds();
  if (now < next_showing_) {
    return;
  }
  next_showing_ = now + seconds_between_showings;
  std::string line = fmt::format("{:.0f} s: {}", now - start_, words_for(activity, cost_sign_));
  // A line that wraps could not be overwritten.
  if (winsize size{}; ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0) {
    line = line.substr(0, size.ws_col - 1);
  }
  shared->line_is_shown = true;
  std::fprintf(stderr, "\r%s\033[K", line.c_str());
}

void SolveMonitor::clear() const {
  if (shared->line_is_shown.exchange(false)) {
    std::fputs("\r\033[K", stderr);
  }
}

void SolveMonitor::pass_on_interrupt() const {
  if (shared->interrupted) {
    std::fflush(nullptr);
    std::signal(SIGINT, SIG_DFL);
    std::raise(SIGINT);
  }
}

} // namespace ocbench
