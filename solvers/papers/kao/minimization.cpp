#include "papers/kao/minimization.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/core.h>

#include "papers/kao/cycle.hpp"
#include "papers/restoration/accelerator.hpp"

namespace ocbench::kao {
namespace {

constexpr std::size_t most_rows = 200;
/// How far the safeguards let k, or the step that it stands for, shrink in one go.
constexpr double least_driving = 1.0 / 64;
constexpr int most_restarts = 12;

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

class Minimization {
public:
  Minimization(const Problem& problem, const Request& request, const Version& version)
      : settings_(version, request.options),
        run_(problem, request, restoration::States::integrated), cycle_(run_, settings_),
        accelerator_(run_), cost_parameter_(settings_.initial_cost),
        driving_(settings_.first_driving) {
    rows_.reserve(most_rows);
  }

  Solution solve() {
    if (run_.linearise() && first_cycle()) {
      while (run_.linearise() && !finished() && next_cycle()) {
      }
    }
    Table& table = run_.solution.tables["cycles"];
    table.columns = {"cycle", "bisections", "iterations", "total_iterations",
                     "k",     "P",          "I",          "cost"};
    table.values = Matrix(0, static_cast<int>(table.columns.size()));
    for (const Row& row : rows_) {
      table.values.append_row(row.data());
    }
    return run_.finish();
  }

private:
  using Row = std::array<double, 8>;

  /// Finds a first feasible solution (section 5.1).
  bool first_cycle() {
    const double unit = run_.aids.safeguards ? infinity : 1;
    const double gap = (cost_parameter_ - run_.nominal.cost) / unit;
    rows_.push_back({0, 0, 0, 0, 0, run_.constraint_error(run_.nominal) + gap * gap,
                     cost_parameter_, run_.nominal.cost});
    cycles_ = 1;
    ending_ = cycle_.restore(cost_parameter_, unit);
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

  bool finished() {
    if (settings_.stop_when_optimal && run_.gauge.settled() && run_.feasible(run_.nominal)) {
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

  /// Where the version would end short of the optimum, the safeguards start it again with the cost
  /// scaled down.
  bool next_cycle() {
    ++cycles_;
    for (int restarts = 0; !lower_cost(); ++restarts) {
      if (ending_ == Cycle::Ending::out_of_work) {
        return false;
      }
      if (!run_.aids.safeguards || restarts == most_restarts) {
        run_.end_without_step(Status::stalled, explanation(ending_));
        return false;
      }
      const double factor = std::max(driving_ / settings_.first_driving, least_driving) / 4;
      run_.gauge.set_natural_step(factor * run_.gauge.natural_step());
      shrinkage_ *= factor;
      driving_ = settings_.first_driving;
    }
    accelerator_.extrapolate(cycle_.end());
    accept_cycle();
    return true;
  }

  /// Cycles from the last feasible solution, bisecting k by (86), until one satisfies (82).
  bool lower_cost() {
    const bool too_small = run_.aids.scaling && driving_ < least_driving * settings_.first_driving;
    if (settings_.driving != Driving::remembered || too_small) {
      driving_ = settings_.first_driving;
    }
    for (int bisections = 0;; ++bisections) {
      drive();
      log_cycle(bisections);
      const bool restored = ending_ == Cycle::Ending::restored;
      // (82), on the integrated cost: I is off that by more than a late cycle gains.
      if (restored && run_.costs_less(cycle_.end())) {
        return true;
      }
      const bool may_retry =
          restored || (run_.aids.safeguards && ending_ != Cycle::Ending::out_of_work);
      if (!may_retry || bisections == settings_.most_bisections) { // (88)
        return false;
      }
      driving_ /= 2;
    }
  }

  /// One cycle, started by lowering I (83). Near the optimum it amounts to a step of size k down
  /// the gradient, so the cost is scaled to make k = 1 the natural step.
  void drive() {
    const double reach = run_.aids.scaling ? run_.gauge.reach() : 1;
    const double cost_unit = reach / (run_.aids.scaling ? run_.gauge.natural_step() : shrinkage_);
    ending_ = cycle_.restore(cost_parameter_ - driving_ * reach * cost_unit, cost_unit);
  }

  void accept_cycle() {
    run_.nominal = cycle_.end();
    const bool aided = run_.aids.scaling || run_.aids.safeguards || run_.aids.acceleration;
    cost_parameter_ = aided ? run_.nominal.cost : cycle_.cost_parameter();
  }

  void log_cycle(int bisections) {
    total_iterations_ += cycle_.iterations();
    if (rows_.size() < most_rows) {
      rows_.push_back({static_cast<double>(cycles_), static_cast<double>(bisections),
                       static_cast<double>(cycle_.iterations()), total_iterations_, driving_,
                       cycle_.performance_index(), cycle_.cost_parameter(), cycle_.end().cost});
    }
  }

  Settings settings_;
  restoration::Run run_;
  Cycle cycle_;
  restoration::Accelerator accelerator_;
  Cycle::Ending ending_ = Cycle::Ending::restored;
  double cost_parameter_; ///< I at the end of the last accepted cycle
  double driving_;        ///< k
  double shrinkage_ = 1;  ///< of the cost by the restarts, where nothing else scales it
  std::int64_t cycles_ = 0;
  double total_iterations_ = 0;
  std::vector<Row> rows_;
};

} // namespace

Solution minimize(const Problem& problem, const Request& request, const Version& version) {
  return Minimization(problem, request, version).solve();
}

} // namespace ocbench::kao
