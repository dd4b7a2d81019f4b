#include <algorithm>

#include <fmt/format.h>

#include "cli/optimality_arguments.hpp"
#include "cli/record_text.hpp"
#include "cli/shared_arguments.hpp"
#include "files/limits.hpp"
#include "report/replay_comparison.hpp"
#include "report/report.hpp"
#include "report/words.hpp"
#include "runner/selection.hpp"
#include "runner/settings.hpp"
#include "runner/verification.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

std::string compared_states_text(const Problem& problem, const TrajectoryFile& file) {
  if (file.given_states.empty()) {
    return "none: the file gives no state after the initial time";
  }
  std::vector<std::string> absent;
  for (const State& state : problem.states) {
    if (std::count(file.given_states.begin(), file.given_states.end(), state.name) == 0) {
      absent.push_back(state.name);
    }
  }
  return join(file.given_states) + (absent.empty() ? "" : "; not given: " + join(absent));
}

class VerifyCommand final : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.required("PROBLEM", problem_, "A catalogue name, or the path of a TOML file");
    arguments.required(
        "TRAJECTORY", trajectory_,
        "A CSV file with t, the controls, the parameters and any free initial states");
    arguments.add("--hold", hold_,
                  "Controls between rows: linear (default), constant or collocation");
    arguments.add("--plot", plot_,
                  "Draw the file beside the referee's replay, in this HTML or SVG file");
    referee_.declare(arguments, "1e-4");
    optimality_.declare(arguments);
    arguments.flag("--json", json_, "Print the record as JSON");
  }

  int run() override {
    const Hold hold = hold_named(hold_, "--hold");
    SolveSettings settings{.tolerance = referee_.tolerance.value_or(1e-4)};
    optimality_.apply(settings);
    check_settings(settings);
    check_plot_format(plot_);
    check_outputs({plot_, optimality_.better}, {problem_, trajectory_, referee_.reference});
    const Problem problem = open_problem(problem_);
    settings.optimum = optimum_for(problem, referee_.optima({problem}));
    const auto [file, outcome] =
        verify({problem, settings, trajectory_,
                read_text_file(trajectory_, "trajectory", most_trajectory_bytes)},
               hold);
    const Record& record = outcome.record;
    optimality_.save(problem, record);
    if (!plot_.empty()) {
      const ReplayComparison replay =
          compare_with_replay(problem, file.trajectory, settings.tolerance);
      write_plot(plot_, record, &replay);
    }
    fmt::print("{}", json_ ? to_json(record) + "\n" : description(problem, file, record));
    const bool holds =
        record.judgement.verdict != Verdict::infeasible && optimality_.are_met_by(record);
    return holds ? exit_holds : exit_does_not_hold;
  }

private:
  std::string description(const Problem& problem, const TrajectoryFile& file,
                          const Record& record) const {
    return leading_text(record) + labelled("problem", record.problem) +
           labelled("trajectory", trajectory_) + labelled("controls", file.collocation_note) +
           labelled("compared states", compared_states_text(problem, file)) +
           labelled("ignored columns", join(file.ignored_columns)) + findings_text(record) +
           labelled("hint", record.message);
  }

  std::string problem_;
  std::string trajectory_;
  std::string plot_;
  std::string hold_ = "linear";
  RefereeArguments referee_;
  OptimalityArguments optimality_;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> verify_command() { return std::make_unique<VerifyCommand>(); }

} // namespace ocbench
