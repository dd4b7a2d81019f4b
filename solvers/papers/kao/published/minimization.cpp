#include "papers/kao/published/minimization.hpp"

#include <fmt/format.h>

namespace ocbench::kao {
namespace {

/// The history's room is reserved, so that a cycle allocates nothing.
constexpr std::size_t most_rows = 200;

std::string_view explanation(Cycle::Ending ending) {
  switch (ending) {
  case Cycle::Ending::too_long:
    return "a cycle did not restore the constraints within max_cycle_iterations";
  case Cycle::Ending::no_descent:
    return "no bisection of the step size lowered the constraint error";
  case Cycle::Ending::non_finite:
    return "a derivative is not finite within a cycle";
  default:
    return "a further cycle does not lower the cost";
  }
}

} // namespace

Minimization::Minimization(restoration::Run& run, const Settings& settings)
    : settings_(settings), cycle_(run, settings), driving_(settings.first_driving), run_(run) {
  rows_.reserve(most_rows);
}

/// The sequence of cycles of section 5.3.
Solution Minimization::solve() {
  if (run_.linearise() && first_cycle()) {
    while (run_.linearise() && !finished() && next_cycle()) {
    }
  }
  Table& table = run_.solution.tables["cycles"];
  table.columns = {"cycle", "bisections", "iterations", "total_iterations", "k", "P", "I", "cost"};
  table.values = Matrix(0, static_cast<int>(table.columns.size()));
  for (const auto& row : rows_) {
    table.values.append_row(row.data());
  }
  return run_.finish();
}

/// A warm start is a whole nominal solution, so its I is its cost.
Cycle::Start Minimization::first_start() const {
  const bool from_nominal =
      run_.request.warm_start != nullptr || settings_.initial_cost == infinity;
  return {from_nominal ? run_.nominal.cost : settings_.initial_cost};
}

/// Finds a first feasible solution (section 5.1).
bool Minimization::first_cycle() {
  cycle_.begin(first_start());
  log_cycle(0);
  cycles_ = 1;
  ending_ = run_cycle();
  log_cycle(0);
  accept_cycle();
  if (ending_ == Cycle::Ending::restored) {
    return true;
  }
  if (ending_ != Cycle::Ending::out_of_work) {
    run_.solution.end(ending_ == Cycle::Ending::non_finite ? Status::non_finite : Status::stalled,
                      fmt::format("found no feasible solution: {}, with P = {:.2g}",
                                  explanation(ending_), cycle_.performance_index()));
  }
  return false;
}

bool Minimization::finished() {
  if (settings_.stop_when_optimal && run_.optimal() && run_.feasible(run_.nominal)) {
    run_.solution.end(Status::converged);
    return true;
  }
  if (cycles_ >= settings_.most_cycles) { // (92)
    run_.end_without_step(Status::iteration_limit,
                          fmt::format("reached the limit of {} cycles", cycles_));
    return true;
  }
  return run_.out_of_work();
}

bool Minimization::next_cycle() {
  ++cycles_;
  if (!lower_cost()) {
    if (ending_ != Cycle::Ending::out_of_work) {
      run_.end_without_step(Status::stalled, explanation(ending_));
    }
    return false;
  }
  run_.revise_step(cycle_.end());
  accept_cycle();
  return true;
}

bool Minimization::lower_cost() {
  if (settings_.driving != Driving::remembered) {
    driving_ = settings_.first_driving;
  }
  for (int bisections = 0;; ++bisections) {
    cycle_.begin(driven_start());
    ending_ = run_cycle();
    log_cycle(bisections);
    // (82) is tested on the integrated cost, since I is off that by more than a late cycle gains.
    if (ending_ == Cycle::Ending::restored && run_.costs_less(cycle_.end())) {
      return true;
    }
    if (bisections == settings_.most_bisections || !may_retry()) { // (88)
      return false;
    }
    driving_ /= 2; // (86)
  }
}

void Minimization::accept_cycle() {
  run_.nominal = cycle_.end();
  cost_parameter_ = cycle_.cost_parameter();
}

void Minimization::log_cycle(int bisections) {
  total_iterations_ += cycle_.iterations();
  if (rows_.size() < most_rows) {
    rows_.push_back({static_cast<double>(cycles_), static_cast<double>(bisections),
                     static_cast<double>(cycle_.iterations()), total_iterations_,
                     cycles_ > 0 ? driving_ : 0, cycle_.performance_index(),
                     cycle_.cost_parameter(), cycle_.end().cost});
  }
}

} // namespace ocbench::kao
