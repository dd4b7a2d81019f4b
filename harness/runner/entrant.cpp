#include "runner/entrant.hpp"

#include <algorithm>

#include <fmt/core.h>

#include "core/option_parsing.hpp"
#include "registry.hpp"
#include "runner/external.hpp"
#include "runner/plugin_loader.hpp"
#include "runner/subprocess.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

Entrant external_entrant(const std::string& entry) {
  const auto equals = entry.find('=');
  Entrant entrant{Entrant::Origin::external};
  if (equals != std::string::npos) {
    entrant.command = split_words(entry.substr(equals + 1));
  }
  if (entrant.command.empty()) {
    throw InputError(fmt::format("--external takes NAME=COMMAND, such as "
                                 "'mine=python3 solver.py', not '{}'",
                                 entry));
  }
  entrant.info.name = entry.substr(0, equals);
  entrant.info.family = "external";
  entrant.info.summary = "The program " + entry.substr(equals + 1);
  entrant.info.takes = Features::all();
  if (!is_runnable(entrant.command[0])) {
    throw InputError(fmt::format("--external {}: '{}' is not a program that can be run; give its "
                                 "path, or put its interpreter before it",
                                 entrant.info.name, entrant.command[0]));
  }
  return entrant;
}

void enter(Entrant entrant, const std::string& source, std::vector<Entrant>& entrants) {
  const std::string& name = entrant.info.name;
  const bool unprintable =
      std::any_of(name.begin(), name.end(), [](unsigned char letter) { return letter < ' '; });
  if (name.empty() || unprintable || name.find(',') != std::string::npos ||
      decode_text(name) != name) {
    throw InputError(fmt::format(
        "{}: a solver needs a name of printable UTF-8 without commas, not '{}'", source, name));
  }
  if (const auto names = names_of(entrants); std::count(names.begin(), names.end(), name) > 0) {
    throw InputError(
        fmt::format("{}: there is already a solver named '{}'; choose another name", source, name));
  }
  entrants.push_back(std::move(entrant));
}

} // namespace

std::vector<OptionSpec> Entrant::option_specs() const {
  return solver ? all_options(*solver) : std::vector<OptionSpec>();
}

bool Entrant::knows(const std::string& assignment) const {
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

Options Entrant::options(const SolveSettings& settings) const {
  if (!solver && !settings.options.empty()) {
    throw InputError(fmt::format(
        "{} is another program and takes no --set; put its options into its command", info.name));
  }
  return solver ? resolve_options(*solver, settings.options, settings.published) : Options();
}

Outcome Entrant::solve(const Problem& problem, const SolveSettings& settings,
                       const TrialManner& manner, const std::string& scratch_folder) const {
  const Options resolved = options(settings);
  return hold_trial(problem, blank_record(problem, info, resolved, settings), settings, manner,
                    [&] {
                      return solver ? attempt_in_process(problem, *solver, resolved, settings)
                                    : attempt_external(problem, command, settings, scratch_folder);
                    });
}

std::vector<Entrant> gather_entrants(const std::vector<std::string>& plugins,
                                     const std::vector<std::string>& externals) {
  std::vector<Entrant> entrants;
  for (const auto& solver : built_in_solvers()) {
    entrants.push_back({Entrant::Origin::built_in, solver->info(), solver});
  }
  for (const std::string& path : plugins) {
    for (const auto& solver : load_plugin(path)) {
      Entrant entrant{Entrant::Origin::plugin, solver->info(), solver};
      if (entrant.info.family.empty()) {
        entrant.info.family = "plugin";
      }
      enter(std::move(entrant), "plug-in " + path, entrants);
    }
  }
  for (const std::string& entry : externals) {
    enter(external_entrant(entry), "--external", entrants);
  }
  return entrants;
}

std::vector<std::string> names_of(const std::vector<Entrant>& entrants) {
  std::vector<std::string> names;
  names.reserve(entrants.size());
  for (const Entrant& entrant : entrants) {
    names.push_back(entrant.info.name);
  }
  return names;
}

const Entrant& find_entrant(const std::string& name, const std::vector<Entrant>& entrants) {
  for (const Entrant& entrant : entrants) {
    if (entrant.info.name == name) {
      return entrant;
    }
  }
  throw InputError(
      fmt::format("there is no solver '{}'{}", name, suggestion(name, names_of(entrants))));
}

} // namespace ocbench
