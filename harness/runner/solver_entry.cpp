#include "runner/solver_entry.hpp"

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "core/option_parsing.hpp"
#include "platform/system.hpp"
#include "registry.hpp"
#include "runner/cpu_time.hpp"
#include "runner/external.hpp"
#include "runner/plugin_loader.hpp"
#include "runner/search.hpp"
#include "runner/subprocess.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

SolverEntry external_entry(const std::string& argument) {
  const auto equals = argument.find('=');
  SolverEntry entry{SolverEntry::Origin::external};
  if (equals != std::string::npos) {
    entry.command = split_words(argument.substr(equals + 1));
  }
  if (entry.command.empty()) {
    throw InputError(fmt::format("--external takes NAME=COMMAND, such as "
                                 "'mine=python3 solver.py', not '{}'",
                                 argument));
  }
  entry.info.name = argument.substr(0, equals);
  entry.info.family = "external";
  entry.info.summary = "The program " + argument.substr(equals + 1);
  entry.declared = declared_features(entry.command);
  entry.info.takes = entry.declared.takes;
  if (!is_runnable(entry.command[0])) {
    throw InputError(fmt::format("--external {}: '{}' is not a program that can be run; give its "
                                 "path, or put its interpreter before it",
                                 entry.info.name, entry.command[0]));
  }
  return entry;
}

void add_entry(SolverEntry entry, const std::string& source, std::vector<SolverEntry>& entries) {
  const std::string& name = entry.info.name;
  const bool unprintable =
      std::any_of(name.begin(), name.end(), [](unsigned char letter) { return letter < ' '; });
  if (name.empty() || unprintable || name.find(',') != std::string::npos ||
      decode_text(name) != name) {
    throw InputError(fmt::format(
        "{}: a solver needs a name of printable UTF-8 without commas, not '{}'", source, name));
  }
  if (const auto names = names_of(entries); std::count(names.begin(), names.end(), name) > 0) {
    throw InputError(
        fmt::format("{}: there is already a solver named '{}'; choose another name", source, name));
  }
  entries.push_back(std::move(entry));
}

/// Each start has a folder of its own inside `folder`.
SearchedSolver searched_externally(const SolverEntry& entry, const std::string& folder) {
  const auto attempt = [&](const Problem& problem, const SearchCall& call) {
    const std::string own = fmt::format("{}/{}", folder, call.number);
    std::filesystem::create_directory(own);
    Attempt made = attempt_external(problem, entry.command, call.settings, own);
    std::filesystem::remove_all(own);
    return made;
  };
  return {entry.info, attempt, platform::usable_processors()};
}

} // namespace

std::vector<OptionSpec> SolverEntry::option_specs() const {
  return solver ? all_options(*solver) : std::vector<OptionSpec>();
}

bool SolverEntry::knows(const std::string& assignment) const {
  const auto equals = assignment.find('=');
  if (!solver || equals == std::string::npos) {
    return false;
  }
  std::string key = assignment.substr(0, equals);
  std::erase(key, ' ');
  const auto specs = option_specs();
  return std::any_of(specs.begin(), specs.end(),
                     [&](const OptionSpec& spec) { return spec.name == key; }) ||
         solver->foreign_option(key, assignment.substr(equals + 1)).has_value();
}

Options SolverEntry::options(const SolveSettings& settings) const {
  if (!solver && !settings.options.empty()) {
    throw InputError(fmt::format(
        "{} is another program and takes no --set; put its options into its command", info.name));
  }
  check_can_search(info, settings);
  return solver ? resolve_options(*solver, settings.options, settings.published) : Options();
}

Outcome SolverEntry::solve(const Problem& problem, const SolveSettings& settings,
                           const TrialPolicy& policy, const std::string& scratch_folder) const {
  const Options resolved = options(settings);
  const auto attempt = [&] {
    if (solver) {
      return settings.search > 0
                 ? search(problem, searched_in_process(*solver, resolved), settings, policy)
                 : attempt_in_process(problem, *solver, resolved, settings);
    }
    if (const auto reason = declared.refusal(problem)) {
      Attempt refused;
      refused.solution.end(Status::unsupported, *reason);
      return refused;
    }
    if (settings.search > 0) {
      return search(problem, searched_externally(*this, scratch_folder), settings, policy);
    }
    const double start = children_cpu_seconds();
    Attempt external = attempt_external(problem, command, settings, scratch_folder);
    external.cpu_seconds = children_cpu_seconds() - start;
    return external;
  };
  return run_trial(problem, blank_record(problem, info, resolved, settings), settings, policy,
                   attempt);
}

std::vector<SolverEntry> gather_entries(const std::vector<std::string>& plugins,
                                        const std::vector<std::string>& externals) {
  std::vector<SolverEntry> entries;
  for (const auto& solver : built_in_solvers()) {
    entries.push_back({SolverEntry::Origin::built_in, solver->info(), solver});
  }
  for (const std::string& path : plugins) {
    for (const auto& solver : load_plugin(path)) {
      SolverEntry entry{SolverEntry::Origin::plugin, solver->info(), solver};
      if (entry.info.family.empty()) {
        entry.info.family = "plugin";
      }
      add_entry(std::move(entry), "plug-in " + path, entries);
    }
  }
  for (const std::string& argument : externals) {
    add_entry(external_entry(argument), "--external", entries);
  }
  return entries;
}

std::vector<std::string> names_of(const std::vector<SolverEntry>& entries) {
  std::vector<std::string> names;
  names.reserve(entries.size());
  for (const SolverEntry& entry : entries) {
    names.push_back(entry.info.name);
  }
  return names;
}

const SolverEntry& find_entry(const std::string& name, const std::vector<SolverEntry>& entries) {
  for (const SolverEntry& entry : entries) {
    if (entry.info.name == name) {
      return entry;
    }
  }
  throw InputError(
      fmt::format("there is no solver '{}'{}", name, suggestion(name, names_of(entries))));
}

} // namespace ocbench
