#include <ocbench/progress.hpp>

#include <algorithm>

#include <fmt/format.h>

#include "core/supervision.hpp"
#include "expression/meter.hpp"

namespace ocbench {
namespace {

constexpr std::size_t history_capacity = 1024;
constexpr std::size_t extension_capacity = 32;

} // namespace

Progress::Progress(const Limits& limits)
    : limits_(limits), start_(std::chrono::steady_clock::now()),
      evaluations_at_start_(thread_meter().evaluations) {
  history_.reserve(history_capacity);
  extensions_.reserve(extension_capacity);
}

void Progress::record(double cost, double constraint_error) {
  last_ = {++iterations_, cost, constraint_error, seconds()};
  if (history_.size() == history_capacity) {
    history_stride_ *= 2;
    std::erase_if(history_,
                  [&](const Iterate& each) { return (each.iteration - 1) % history_stride_ != 0; });
  }
  if ((iterations_ - 1) % history_stride_ == 0) {
    history_.push_back(last_);
  }
  if (const auto& observe = current_supervisor().observe) {
    observe({.iterate = last_});
  }
}

void Progress::note_extension(const char* name) {
  const auto place = std::lower_bound(extensions_.begin(), extensions_.end(), name);
  if (place == extensions_.end() || *place != name) {
    extensions_.insert(place, name);
  }
}

std::vector<std::string> Progress::extensions() const {
  return {extensions_.begin(), extensions_.end()};
}

bool Progress::exhausted() const {
  return iterations_ >= limits_.iterations || evaluations() >= limits_.evaluations ||
         (limits_.seconds < infinity && seconds() >= limits_.seconds) ||
         current_supervisor().interrupted();
}

bool Progress::stops(Solution& solution) const {
  if (!exhausted()) {
    return false;
  }
  if (current_supervisor().interrupted()) {
    solution.end(Status::time_limit, "interrupted before it converged");
  } else if (iterations_ >= limits_.iterations) {
    solution.end(Status::iteration_limit,
                 fmt::format("not converged at the limit of {} iterations (max_iterations)",
                             limits_.iterations));
  } else if (evaluations() >= limits_.evaluations) {
    solution.end(Status::iteration_limit,
                 fmt::format("not converged at the limit of {} model evaluations (max_evaluations)",
                             limits_.evaluations));
  } else {
    solution.end(Status::time_limit,
                 fmt::format("not converged at the time limit of {:g} s", limits_.seconds));
  }
  return true;
}

std::int64_t Progress::evaluations() const {
  return thread_meter().evaluations - evaluations_at_start_;
}

double Progress::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

std::vector<Iterate> Progress::history() const {
  std::vector<Iterate> all = history_;
  if (!all.empty() && all.back().iteration != last_.iteration) {
    all.push_back(last_);
  }
  return all;
}

Progress::Allowance::Allowance(Progress& progress, std::int64_t iterations)
    : progress_(progress), outer_limit_(progress.limits_.iterations) {
  progress.limits_.iterations =
      progress.iterations_ + std::min(iterations, outer_limit_ - progress.iterations_);
}

Progress::Allowance::~Allowance() { progress_.limits_.iterations = outer_limit_; }

} // namespace ocbench
