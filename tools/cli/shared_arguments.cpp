#include "cli/shared_arguments.hpp"

#include <algorithm>
#include <cstdio>
#include <filesystem>

#include <fcntl.h>
#include <unistd.h>

#include <fmt/format.h>

#include "report/words.hpp"
#include "runner/selection.hpp"
#include "runner/settings.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {

void SolverEntryArguments::declare(Arguments& arguments) {
  arguments.add("--external", externals, "NAME=COMMAND: enter another program as a solver");
  arguments.add("--plugin", plugins, "LIB.so: enter the solvers in a shared library");
}

std::vector<SolverEntry> SolverEntryArguments::entries() const {
  const DivertedOutput diverted;
  return gather_entries(plugins, externals);
}

void RefereeArguments::declare(Arguments& arguments, const char* default_tolerance) {
  arguments.add("--tol", tolerance,
                fmt::format("The accuracy wanted and judged (default {})", default_tolerance));
  arguments.add("--reference", reference, "A JSON file with more true optima, by problem name");
}

Optima RefereeArguments::optima(const std::vector<Problem>& problems) const {
  if (reference.empty()) {
    return {};
  }
  std::vector<std::string> names;
  names.reserve(problems.size());
  for (const Problem& problem : problems) {
    names.push_back(problem.name);
  }
  Optima optima = read_optima(reference, names);
  std::vector<std::string> lacking;
  for (const Problem& problem : problems) {
    if (!optimum_for(problem, optima)) {
      lacking.push_back(problem.name);
    }
  }
  if (!lacking.empty()) {
    std::vector<std::string> unused;
    for (const auto& entry : optima) {
      if (std::find(names.begin(), names.end(), entry.first) == names.end()) {
        unused.push_back(entry.first);
      }
    }
    fmt::print(stderr, "ocbench: {} has no optimum for '{}'{}{}\n", reference, excerpt(lacking[0]),
               lacking.size() > 1 ? " and " + counted(lacking.size() - 1, "other problem") : "",
               did_you_mean(lacking[0], unused));
  }
  return optima;
}

void SolvingArguments::declare(Arguments& arguments, const char* default_time_limit) {
  arguments.add("--steps", steps, "Exactly N equal intervals, and no mesh refinement");
  arguments.add("--time-limit", time_limit,
                fmt::format("Seconds for each solve (default {})", default_time_limit));
  arguments.add("--repeat", repeat, "One warm-up, then the median time of N solves");
  arguments.add("--set", options, "KEY=VALUE: an option that `ocbench show SOLVER` lists");
  arguments.flag("--no-reformulation", no_reformulation,
                 "Give a solver only problems that its method takes as they are");
  arguments.flag("--published", published, "Run each paper's method with none of our extensions");
}

void SolvingArguments::apply(SolveSettings& settings) const {
  if (steps) {
    settings.steps = steps;
  }
  settings.time_limit = time_limit.value_or(settings.time_limit);
  settings.repeat = repeat.value_or(0);
  settings.options.insert(settings.options.end(), options.begin(), options.end());
  settings.reformulate = !no_reformulation;
  settings.published = settings.published || published;
  check_settings(settings);
}

void check_outputs(const std::vector<std::string>& outputs, std::vector<std::string> inputs) {
  std::error_code ignored;
  const auto place = [&](const std::string& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path), ignored);
  };
  for (const std::string& path : outputs) {
    if (path.empty()) {
      continue;
    }
    for (const std::string& other : inputs) {
      if (!other.empty() && place(other) == place(path)) {
        throw InputError(fmt::format("{} is named twice, and would be overwritten", path));
      }
    }
    check_writable(path);
    inputs.push_back(path);
  }
}

void check_names_results(const std::string& out) {
  for (const char* extension : {".html", ".htm", ".md", ".csv", ".tex", ".svg"}) {
    if (lower_case(out).ends_with(extension)) {
      throw InputError(fmt::format("--out {0}: results are JSON; name a .json file, and then make "
                                   "this one with `ocbench report FILE.json --out {0}`",
                                   out));
    }
  }
}

DivertedOutput::DivertedOutput() : saved_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3)) {
  std::fflush(stdout);
  dup2(STDERR_FILENO, STDOUT_FILENO);
}

DivertedOutput::~DivertedOutput() {
  std::fflush(stdout);
  dup2(saved_, STDOUT_FILENO);
  close(saved_);
}

} // namespace ocbench
