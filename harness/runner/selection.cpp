#include "runner/selection.hpp"

#include <algorithm>
#include <filesystem>

#include <fnmatch.h>
#include <glob.h>

#include <fmt/format.h>

#include "catalogue/catalogue.hpp"
#include "runner/problem_json.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

bool is_glob(const std::string& item) { return item.find_first_of("*?[") != std::string::npos; }

bool matches(const std::string& pattern, const std::string& name) {
  return pattern == name || fnmatch(pattern.c_str(), name.c_str(), 0) == 0;
}

Names items_of(const Names& lists, const char* option) {
  Names items;
  std::error_code ignored;
  for (const std::string& list : lists) {
    if (fs::exists(list, ignored)) { // A path may have commas of its own.
      items.push_back(list);
      continue;
    }
    for (std::size_t start = 0; start <= list.size();) {
      const std::size_t end = std::min(list.find(',', start), list.size());
      const std::string item = list.substr(start, end - start);
      if (const auto first = item.find_first_not_of(' '); first != std::string::npos) {
        items.push_back(item.substr(first, item.find_last_not_of(' ') + 1 - first));
      }
      start = end + 1;
    }
  }
  if (items.empty()) {
    throw InputError(fmt::format("{} names nothing", option));
  }
  return items;
}

Names files_in(const std::string& folder) {
  Names files;
  std::error_code error;
  for (const auto& entry : fs::directory_iterator(folder, error)) {
    if (entry.path().extension() == ".toml" && !entry.path().filename().string().starts_with('.')) {
      files.push_back(entry.path());
    }
  }
  if (files.empty()) {
    throw InputError(error ? fmt::format("cannot read the folder {}: {}", folder, error.message())
                           : fmt::format("the folder {} holds no .toml file", folder));
  }
  std::sort(files.begin(), files.end());
  return files;
}

Names files_matching(const std::string& pattern) {
  Names files;
  glob_t found{};
  if (glob(pattern.c_str(), 0, nullptr, &found) == 0) {
    files.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  }
  globfree(&found);
  std::erase_if(files, [](const std::string& file) { return !file.ends_with(".toml"); });
  return files;
}

/// The names and paths that one item stands for. The catalogue comes before the current folder.
Names problem_sources(const std::string& item) {
  Names sources;
  Names known;
  for (const CatalogueEntry& entry : catalogue()) {
    known.push_back(entry.name);
    if (matches(item, entry.name) || item == entry.collection) {
      sources.push_back(entry.name);
    }
  }
  std::error_code ignored;
  if (!sources.empty()) {
    return sources;
  }
  if (fs::is_directory(item, ignored)) {
    return files_in(item);
  }
  if (!is_glob(item) || fs::exists(item, ignored)) {
    return {item};
  }
  sources = files_matching(item);
  if (sources.empty()) {
    throw InputError(fmt::format("no problem matches '{}'{}", item, suggestion(item, known)));
  }
  return sources;
}

/// All that decides a problem's optimum.
std::string mathematics_of(Problem problem) {
  for (State& state : problem.states) {
    state.guess.reset();
  }
  for (auto* variables : {&problem.controls, &problem.parameters}) {
    for (Variable& variable : *variables) {
      variable.guess.reset();
    }
  }
  for (Problem::Phase& phase : problem.phases) {
    for (auto* changes : {&phase.states, &phase.controls}) {
      for (auto& [position, change] : *changes) {
        change.guess.reset();
      }
      std::erase_if(*changes, [](const auto& entry) {
        const Problem::Change& one = entry.second;
        return !one.lower && !one.upper && !one.rate && !one.final && !one.scale && !one.equation;
      });
    }
  }
  return Json::object(problem_members(problem)).text();
}

bool same_source(const std::string& one, const std::string& other) {
  std::error_code ignored;
  return one == other || fs::equivalent(one, other, ignored);
}

} // namespace

Problem open_problem(const std::string& name_or_path) {
  return built_in_optima().contains(name_or_path) ? reference_problem(name_or_path)
                                                  : load_problem(name_or_path);
}

std::vector<Problem> select_problems(const Names& lists) {
  std::vector<Problem> problems;
  std::map<std::string, std::string> source_of;
  for (const std::string& item : items_of(lists.empty() ? Names{"papers"} : lists, "--problems")) {
    for (const std::string& source : problem_sources(item)) {
      Problem problem = open_problem(source);
      const auto [earlier, is_new] = source_of.emplace(problem.name, source);
      if (is_new) {
        problems.push_back(std::move(problem));
      } else if (!same_source(earlier->second, source)) {
        throw InputError(fmt::format("{} and {} are both named '{}'; give one another `name`",
                                     earlier->second, source, problem.name));
      }
    }
  }
  return problems;
}

std::vector<SolverEntry> select_entries(const Names& lists, const std::vector<SolverEntry>& all) {
  if (lists.empty()) {
    return all;
  }
  const Names known = names_of(all);
  Names chosen;
  for (const std::string& item : items_of(lists, "--solvers")) {
    bool found = false;
    for (const std::string& name : known) {
      found = found || matches(item, name);
      if (matches(item, name) && std::count(chosen.begin(), chosen.end(), name) == 0) {
        chosen.push_back(name);
      }
    }
    if (!found) {
      throw InputError(fmt::format("no solver matches '{}'{}", item, suggestion(item, known)));
    }
  }
  std::vector<SolverEntry> entries;
  for (const std::string& name : chosen) {
    entries.push_back(find_entry(name, all));
  }
  return entries;
}

std::optional<Optimum> optimum_for(const Problem& problem, const Optima& users) {
  if (const auto given = users.find(problem.name); given != users.end()) {
    return given->second;
  }
  const auto known = built_in_optima().find(problem.name);
  if (known != built_in_optima().end() &&
      mathematics_of(problem) == mathematics_of(reference_problem(problem.name))) {
    return known->second;
  }
  return {};
}

} // namespace ocbench
