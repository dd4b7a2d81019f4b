#include <cstdio>
#include <fmt/format.h>

#include "cli/optimality_arguments.hpp"
#include "cli/record_text.hpp"
#include "cli/shared_arguments.hpp"
#include "cli/solve_monitor.hpp"
#include "files/table.hpp"
#include "report/report.hpp"
#include "report/words.hpp"
#include "runner/pair.hpp"
#include "runner/selection.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

void say_not_written(const std::string& path, const std::string& why) {
  fmt::print(stderr, "ocbench: {} was not written: {}\n", path, why);
}

class SolveCommand final : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.required("PROBLEM", problem_, "A catalogue name, or the path of a TOML file");
    arguments.add("--solver", solver_, "A name from `ocbench list solvers` (default riccati)");
    arguments.flag("--paper", paper_,
                   "As --published, with the mesh and options of the solver's paper");
    referee_.declare(arguments, "1e-6");
    solving_.declare(arguments, "none");
    arguments.add("--search", search_,
                  "Try N further starts, and return the best answer that the referee accepts");
    arguments.add("--trajectory", trajectory_, "Write the answer to this CSV file");
    arguments.add("--plot", plot_, "Draw the answer in this HTML or SVG file");
    arguments.add("--gains", gains_, "Write the feedback gains over time to this CSV file");
    arguments.add("--multipliers", multipliers_,
                  "Write the constraints' multipliers over time to this CSV file");
    optimality_.declare(arguments);
    others_.declare(arguments);
    arguments.flag("--json", json_, "Print the record as JSON");
  }

  int run() override {
    const Problem problem = open_problem(problem_);
    const std::vector<SolverEntry> entries = others_.entries();
    const SolverEntry& entry = choose(entries);
    const Pair pair{&problem, &entry, settings(problem, entry)};
    check_plot_format(plot_);
    check_outputs({trajectory_, plot_, gains_, multipliers_, optimality_.better},
                  {problem_, referee_.reference});

    // Another program has no way to hand in an answer early, so Ctrl-C just ends it.
    std::optional<SolveMonitor> monitor;
    if (entry.solver || pair.settings.search > 0) {
      monitor.emplace(problem);
    }
    const Record record = solve_pair(pair, monitor);
    if (monitor) {
      monitor->clear();
    }
    if (!plot_.empty()) {
      write_plot(plot_, record);
    }
    fmt::print("{}", json_ ? to_json(record) + "\n" : record_text(record));
    if (monitor) {
      monitor->pass_on_interrupt();
    }
    const bool holds =
        record.status == Status::converged && record.judgement.verdict != Verdict::infeasible;
    return holds && optimality_.are_met_by(record) ? exit_holds : exit_does_not_hold;
  }

private:
  const SolverEntry& choose(const std::vector<SolverEntry>& entries) const {
    if (!solver_.empty()) {
      return find_entry(solver_, entries);
    }
    // Whoever enters a solver means to use it, and would be misled by another's answer.
    std::vector<std::string> entered;
    for (const SolverEntry& entry : entries) {
      if (entry.origin != SolverEntry::Origin::built_in) {
        entered.push_back(entry.info.name);
      }
    }
    if (entered.size() > 1) {
      throw InputError(fmt::format("choose one of {} with --solver", join(entered)));
    }
    return find_entry(entered.empty() ? "riccati" : entered[0], entries);
  }

  SolveSettings settings(const Problem& problem, const SolverEntry& entry) const {
    SolveSettings settings;
    if (paper_) {
      const auto papers = paper_settings(entry.info.name, problem.name);
      if (!papers) {
        throw InputError(fmt::format("--paper: no paper ran {} on {}; leave out --paper, or choose "
                                     "a mesh and options with --steps and --set",
                                     entry.info.name, problem.name));
      }
      settings = *papers;
    }
    settings.tolerance = referee_.tolerance.value_or(settings.tolerance);
    settings.optimum = optimum_for(problem, referee_.optima({problem}));
    settings.search = search_.value_or(0);
    solving_.apply(settings);
    optimality_.apply(settings);
    entry.options(settings);
    return settings;
  }

  /// The project's own solvers run in this process, where a debugger or a profiler sees them.
  Record solve_pair(const Pair& pair, const std::optional<SolveMonitor>& monitor) const {
    const auto save = [&](const Outcome& outcome) {
      if (monitor) {
        monitor->clear();
      }
      save_tables(*pair.problem, outcome);
    };
    if (pair.entry->origin != SolverEntry::Origin::built_in || solving_.time_limit) {
      return RunningPair(pair, {.shows_output = true, .use_outcome = save}).finish().record;
    }
    Outcome outcome;
    {
      const DivertedOutput diverted;
      outcome = pair.entry->solve(*pair.problem, pair.settings, {});
    }
    save(outcome);
    return outcome.record;
  }

  void save_tables(const Problem& problem, const Outcome& outcome) const {
    if (!trajectory_.empty() && outcome.record.trajectory.empty()) {
      say_not_written(trajectory_, "there is no trajectory");
    } else if (!trajectory_.empty()) {
      write_trajectory(problem, outcome.solution.trajectory, trajectory_);
    }
    optimality_.save(problem, outcome.record);
    save_table(outcome, "gains", gains_);
    save_table(outcome, "multipliers", multipliers_);
  }

  static void save_table(const Outcome& outcome, const std::string& name, const std::string& path) {
    if (path.empty()) {
      return;
    }
    if (const auto table = outcome.solution.tables.find(name);
        table != outcome.solution.tables.end()) {
      write_table(table->second, path);
    } else if (outcome.record.status == Status::converged) {
      throw InputError(
          fmt::format("--{0}: {1} gives no {0} for this problem", name, outcome.record.solver));
    } else {
      say_not_written(path, "the solver ended without " + name);
    }
  }

  std::string problem_;
  std::string solver_;
  bool paper_ = false;
  std::optional<int> search_;
  RefereeArguments referee_;
  SolvingArguments solving_;
  OptimalityArguments optimality_;
  SolverEntryArguments others_;
  std::string trajectory_;
  std::string plot_;
  std::string gains_;
  std::string multipliers_;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> solve_command() { return std::make_unique<SolveCommand>(); }

} // namespace ocbench
