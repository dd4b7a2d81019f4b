#include <charconv>
#include <csignal>
#include <cstdio>

#include <sys/ioctl.h>
#include <unistd.h>

#include <fmt/format.h>

#include "cli/shared_arguments.hpp"
#include "platform/system.hpp"
#include "report/report.hpp"
#include "report/words.hpp"
#include "runner/matrix_run.hpp"
#include "runner/selection.hpp"

namespace ocbench {
namespace {

constexpr double default_time_limit = 60;
constexpr int most_jobs = 256;

Shard parse_shard(const std::string& text) {
  Shard shard{0, 0};
  const char* end = text.data() + text.size();
  const char* slash = std::from_chars(text.data(), end, shard.index).ptr;
  if (slash == end || *slash != '/' || std::from_chars(slash + 1, end, shard.count).ptr != end ||
      shard.index < 1 || shard.index > shard.count) {
    throw InputError(
        fmt::format("--shard takes I/N with I from 1 to N, such as 2/8, not '{}'", text));
  }
  return shard;
}

/// One line on a terminal, rewritten as the run goes on and wiped at its end.
class ProgressLine {
public:
  ProgressLine() = default;
  ProgressLine(const ProgressLine&) = delete;
  ProgressLine& operator=(const ProgressLine&) = delete;
  ~ProgressLine() { write(""); }

  void show(const RunProgress& progress) const {
    write(fmt::format("[{}/{}] {:.0f} s  {}", progress.done, progress.total,
                      steady_seconds() - start_, terminal_text(progress.activity)));
  }

private:
  void write(const std::string& text) const {
    winsize size{};
    if (on_terminal_) {
      ioctl(STDERR_FILENO, TIOCGWINSZ, &size);
      std::fprintf(stderr, "\r%.*s\033[K", size.ws_col > 0 ? size.ws_col - 1 : 79, text.c_str());
    }
  }

  bool on_terminal_ = isatty(STDERR_FILENO) != 0;
  double start_ = steady_seconds();
};

extern "C" void say_how_to_resume(int signal) {
  constexpr std::string_view words =
      "\nocbench: interrupted; the same command with --resume does the pairs that are left\n";
  [[maybe_unused]] const auto written = ::write(STDERR_FILENO, words.data(), words.size());
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

class RunCommand final : public Command {
public:
  void declare(Arguments& arguments) override {
    arguments.add("--problems", problems_,
                  "Names, globs, collections, files and folders (default papers; '*' for all)");
    arguments.add("--solvers", solvers_, "Names and globs (default all)");
    others_.declare(arguments);
    referee_.declare(arguments, "1e-4");
    solving_.declare(arguments, "60");
    arguments.add("--jobs", jobs_, "Pairs at a time (default one for each processor)");
    arguments.add("--shard", shard_, "I/N: do only part I of N, for `ocbench merge` to join");
    arguments.add("--out", plan_.out, "Write the results to this JSON file");
    arguments.flag("--resume", plan_.resume, "Do only the pairs that --out does not have yet");
    arguments.flag("--optimality", plan_.settings.optimality,
                   "Check the optimality of each feasible answer");
    arguments.flag("--claims", plan_.claims,
                   "Add the checked claims and the figures of `ocbench reproduce`");
    arguments.flag("--baseline", baseline_, "Leave out the histories, trajectories and figures");
    arguments.flag("--json", json_, "Print the results as JSON");
  }

  int run() override {
    complete_plan();
    if (!plan_.out.empty()) {
      std::signal(SIGINT, say_how_to_resume);
    }
    Results results;
    {
      // The claims are checked in this process.
      const auto diverted = plan_.claims ? std::make_unique<DivertedOutput>() : nullptr;
      const ProgressLine line;
      results = run_matrix(plan_, [&](const RunProgress& progress) { line.show(progress); });
    }
    std::signal(SIGINT, SIG_DFL);
    fmt::print("{}", json_ ? to_json(results, plan_.plots) : terminal_summary(results));
    return exit_holds;
  }

private:
  void complete_plan() {
    plan_.jobs = jobs_.value_or(std::min(platform::usable_processors(), most_jobs));
    if (plan_.jobs < 1 || plan_.jobs > most_jobs) {
      throw InputError(fmt::format("--jobs must be from 1 to {}, not {}", most_jobs, plan_.jobs));
    }
    if (plan_.resume && plan_.out.empty()) {
      throw InputError("--resume needs the --out of the run that it continues");
    }
    if (plan_.out.ends_with(".toml") || (!plan_.out.empty() && plan_.out == referee_.reference)) {
      throw InputError(
          fmt::format("--out {} would overwrite an input; name a new JSON file", plan_.out));
    }
    check_names_results(plan_.out);
    if (!shard_.empty()) {
      plan_.shard = parse_shard(shard_);
    }
    plan_.plots = !baseline_;
    plan_.settings.tolerance = referee_.tolerance.value_or(1e-4);
    plan_.settings.time_limit = default_time_limit;
    solving_.apply(plan_.settings);
    plan_.problems = select_problems(problems_);
    plan_.users_optima = referee_.optima(plan_.problems);
    plan_.entries = select_entries(solvers_, others_.entries());
  }

  RunPlan plan_;
  std::vector<std::string> problems_;
  std::vector<std::string> solvers_;
  SolverEntryArguments others_;
  RefereeArguments referee_;
  SolvingArguments solving_;
  std::optional<int> jobs_;
  std::string shard_;
  bool baseline_ = false;
  bool json_ = false;
};

} // namespace

std::unique_ptr<Command> run_command() { return std::make_unique<RunCommand>(); }

} // namespace ocbench
