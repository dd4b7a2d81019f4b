#include "expression/meter.hpp"
#include "files/trajectory_file.hpp"
#include "python/native/bindings.hpp"
#include "records/record_json.hpp"
#include "runner/trial.hpp"

namespace ocbench::python {
namespace {

/// The function gets each problem as it was stated, with no reformulation.
Features every_feature() {
  Features all = Features::all();
  all.free_initial_time = all.initial_constraints = all.coupled_ends = all.inner_times = true;
  all.integrals = all.tables = all.conditions = all.measurements = true;
  all.algebraics = all.phases = true;
  return all;
}

void read_reply(const Problem& problem, const JsonReader& reply, Solution& solution) {
  solution.end(read_status(reply["status"]), reply["message"].text_or(""));
  solution.claimed_cost = reply["claimed_cost"].optional_number();
  solution.iterations = reply["iterations"].optional_count().value_or(0);
  if (!reply["columns"].is_null()) {
    solution.trajectory = parse_trajectory(problem, reply["columns"].text(), "answer");
    solution.steps = interval_count(solution.trajectory);
  }
}

class FunctionSolver final : public Solver {
public:
  explicit FunctionSolver(nb::handle adapter)
      : Solver({.name = nb::cast<std::string>(adapter.attr("name")),
                .family = "python",
                .summary = "A Python function",
                .takes = every_feature()}),
        adapter_(adapter) {}

  /// Only the user's function is timed as the solve. The conversions count as preparation.
  Solution solve(const Problem& problem, const Request& request) const override {
    const nb::gil_scoped_acquire lock;
    std::optional<PreparationTimer> timer(std::in_place);
    const nb::object call = adapter_.attr("prepare")(nb::cast(problem, nb::rv_policy::copy),
                                                     request.tolerance, request.steps);
    timer.reset();
    const nb::object returned = call();
    timer.emplace();
    const auto reply = nb::cast<std::string>(adapter_.attr("reply")(returned, problem));
    Solution solution;
    solution.status = Status::converged;
    try {
      read_reply(problem, JsonReader::parse(reply, "answer"), solution);
    } catch (const InputError& error) {
      // A solver that admits failure may well leave NaNs behind, and its own reason stands.
      solution.end(solution.converged() ? Status::crashed : solution.status,
                   solution.message + (solution.message.empty() ? "" : "; ") +
                       "the function's answer cannot be read: " + error.what());
    }
    return solution;
  }

private:
  nb::handle adapter_; ///< The caller's arguments keep it alive.
};

} // namespace

std::shared_ptr<const Solver> function_solver(nb::handle adapter) {
  return std::make_shared<FunctionSolver>(adapter);
}

} // namespace ocbench::python
