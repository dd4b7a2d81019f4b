#include <fmt/core.h>

#include "cli/record_text.hpp"
#include "cli/shared_arguments.hpp"
#include "runner/selection.hpp"
#include "runner/settings.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

class VerifyCommand final : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.required("PROBLEM", problem_, "A catalogue name, or the path of a TOML file");
    arguments.required(
        "TRAJECTORY", trajectory_,
        "A CSV file with t, the controls, the parameters and any free initial states");
    arguments.add("--hold", hold_, "Controls between rows: linear (default) or constant");
    referee_.declare(arguments, "1e-4");
    arguments.flag("--json", json_, "Print the record as JSON");
  }

  int run() override {
    if (hold_ != "linear" && hold_ != "constant") {
      throw InputError(fmt::format("--hold is linear or constant, not '{}'{}", hold_,
                                   suggestion(hold_, {"linear", "constant"})));
    }
    SolveSettings settings{.tolerance = referee_.tolerance.value_or(1e-4)};
    check_settings(settings);
    const Problem problem = open_problem(problem_);
    settings.optimum = optimum_for(problem, referee_.optima({problem}));
    const Trajectory trajectory =
        read_trajectory(problem, trajectory_, hold_ == "linear" ? Hold::linear : Hold::constant);

    // Handing in a file is the claim that it is an answer.
    Record record = blank_record(problem, {.name = "file", .family = "external"},
                                 {{{"hold", hold_}}}, settings);
    record.status = Status::converged;
    record.steps = interval_count(trajectory);
    enter_answer(record, problem, trajectory, settings.optimum);
    if (json_) {
      fmt::print("{}\n", to_json(record));
    } else {
      fmt::print("{}{}{}", labelled("problem", record.problem), labelled("trajectory", trajectory_),
                 findings_text(record));
    }
    return record.judgement.verdict == Verdict::infeasible ? exit_does_not_hold : exit_holds;
  }

private:
  std::string problem_;
  std::string trajectory_;
  std::string hold_ = "linear";
  RefereeArguments referee_;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> verify_command() { return std::make_unique<VerifyCommand>(); }

} // namespace ocbench
