// A plug-in for the tests of the program: one small real solver, and one that misbehaves to order.

#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <stdexcept>

#include <unistd.h>

#include <ocbench/model.hpp>
#include <ocbench/plugin.hpp>

namespace {

using namespace ocbench;

/// Finds the best constant control by ternary search, for a problem with one bounded control.
class BestConstant final : public Solver {
public:
  BestConstant()
      : Solver({.name = "best-constant",
                .summary = "The best constant control",
                .options = {integer_option("rounds", 60, "rounds of the search")},
                .takes = {.control_bounds = true}}) {}

  std::optional<std::string> refusal(const Problem& problem) const override {
    if (problem.control_count() == 1 && problem.controls[0].bounded()) {
      return {};
    }
    return "it needs exactly one control, with bounds";
  }

  Solution solve(const Problem& problem, const Request& request) const override {
    Model model(problem);
    double low = problem.controls[0].lower;
    double high = problem.controls[0].upper;
    for (int round = 0; round < request.options.integer("rounds"); ++round) {
      const double third = (high - low) / 3;
      if (cost(problem, model, low + third) < cost(problem, model, high - third)) {
        high -= third;
      } else {
        low += third;
      }
      request.progress.record(cost(problem, model, low), 0);
    }
    Solution solution{.status = Status::converged, .claimed_cost = cost(problem, model, low)};
    solution.trajectory.times = {problem.initial_time, *problem.final_time.constant()};
    solution.trajectory.controls = Matrix(2, 1, low);
    solution.tables["gains"] = {{"t", "k"}, Matrix(1, 2, 0.5)};
    return solution;
  }

private:
  /// By Euler's method, so its claimed cost is a little off.
  static double cost(const Problem& problem, Model& model, double control) {
    constexpr int steps = 50;
    const double step = (*problem.final_time.constant() - problem.initial_time) / steps;
    Vector states;
    for (const State& state : problem.states) {
      states.push_back(*state.initial);
    }
    states.push_back(0);
    Vector rates(model.stage_rows());
    for (int k = 0; k < steps; ++k) {
      model.stage({problem.initial_time + k * step, states.data(), &control}, rates.data());
      for (std::size_t i = 0; i < states.size(); ++i) {
        states[i] += step * rates[i];
      }
    }
    return states.back();
  }
};

class Rogue final : public Solver {
public:
  Rogue()
      : Solver({.name = "rogue",
                .options = {choice_option("does", {"crash", "hang", "exit", "throw"}, "its fault")},
                .takes = Features::all()}) {}

  Solution solve(const Problem& /*problem*/, const Request& request) const override {
    std::puts("chatter");
    const std::string& does = request.options.text("does");
    if (does == "crash") {
      std::abort();
    }
    if (does == "exit") {
      _exit(0);
    }
    std::signal(SIGTERM, SIG_IGN);
    while (does == "hang") {
      pause();
    }
    throw std::runtime_error("out of ideas");
  }
};

} // namespace

OCBENCH_PLUGIN(BestConstant, Rogue)
