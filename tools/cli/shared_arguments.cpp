#include "cli/shared_arguments.hpp"

#include <cstdio>

#include <fcntl.h>
#include <unistd.h>

#include <fmt/core.h>

#include "runner/settings.hpp"

namespace ocbench {

void EntrantArguments::declare(Arguments& arguments) {
  arguments.add("--external", externals, "NAME=COMMAND: enter another program as a solver");
  arguments.add("--plugin", plugins, "LIB.so: enter the solvers in a shared library");
}

std::vector<Entrant> EntrantArguments::entrants() const {
  const DivertedOutput diverted;
  return gather_entrants(plugins, externals);
}

void RefereeArguments::declare(Arguments& arguments, const char* default_tolerance) {
  arguments.add("--tol", tolerance,
                fmt::format("The accuracy wanted and judged (default {})", default_tolerance));
  arguments.add("--reference", reference, "A JSON file with more true optima, by problem name");
}

Optima RefereeArguments::optima() const {
  return reference.empty() ? Optima() : read_optima(reference);
}

void SolvingArguments::declare(Arguments& arguments, const char* default_time_limit) {
  arguments.add("--steps", steps, "Exactly N equal intervals, and no mesh refinement");
  arguments.add("--time-limit", time_limit,
                fmt::format("Seconds for each solve (default {})", default_time_limit));
  arguments.add("--repeat", repeat, "One warm-up, then the median time of N solves");
  arguments.add("--set", options, "KEY=VALUE: an option that `ocbench show SOLVER` lists");
  arguments.flag("--no-reformulation", no_reformulation,
                 "Give a solver only problems that its method takes as they are");
}

void SolvingArguments::apply(SolveSettings& settings) const {
  if (steps) {
    settings.steps = steps;
  }
  settings.time_limit = time_limit.value_or(settings.time_limit);
  settings.repeat = repeat.value_or(0);
  settings.options.insert(settings.options.end(), options.begin(), options.end());
  settings.reformulate = !no_reformulation;
  check_settings(settings);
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
