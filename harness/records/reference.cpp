#include "records/reference.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <fnmatch.h>

#include "records/json.hpp"
#include "records/papers.hpp"
#include "text/embedded.hpp"
#include "text/files.hpp"
#include "text/suggest.hpp"

namespace ocbench {

const EmbeddedFiles& reference_files();

namespace {

constexpr std::size_t most_reference_bytes = std::size_t{16} << 20;
constexpr std::string_view papers_folder = "papers/";

std::optional<std::string_view> embedded(const std::string& path) {
  for (const EmbeddedFile& file : reference_files()) {
    if (file.path == path) {
      return file.text;
    }
  }
  return {};
}

Optimum read_optimum(const JsonReader& json) {
  if (!json.is_object()) {
    json.fail(R"(expected an entry such as {"cost": 1.5, "uncertainty": 1e-9})");
  }
  Optimum optimum{json["cost"].number(), json["uncertainty"].optional_number().value_or(0)};
  if (optimum.uncertainty < 0) {
    json["uncertainty"].fail("cannot be negative");
  }
  for (const JsonReader& other : json["other_optima"].items()) {
    optimum.other_optima.push_back(other.number());
  }
  return optimum;
}

Optima parse_optima(std::string_view text, const std::string& origin,
                    const std::vector<std::string>& problems) {
  const JsonReader json = JsonReader::parse(text, origin);
  if (!json.is_object()) {
    json.fail(R"(expected optima by name, such as {"name": {"cost": 1.5, "uncertainty": 1e-9}})");
  }
  Optima optima;
  for (const std::string& name : json.keys()) {
    const JsonReader entry = json[name];
    if ((entry.is_object() && !entry["cost"].is_null()) ||
        std::find(problems.begin(), problems.end(), name) != problems.end()) {
      optima[name] = read_optimum(entry);
    }
  }
  return optima;
}

/// Whether a glob, or any in a list of them, matches. An absent one matches everything.
bool matches(const JsonReader& globs, const std::string& name) {
  const auto patterns = globs.is_text() ? std::vector{globs.text()} : globs.texts();
  return globs.is_null() || std::any_of(patterns.begin(), patterns.end(), [&](const auto& glob) {
           return fnmatch(glob.c_str(), name.c_str(), 0) == 0;
         });
}

void apply_settings(const JsonReader& entry, SolveSettings& settings) {
  if (const auto steps = entry["steps"].optional_int()) {
    settings.steps = steps;
  }
  settings.tolerance = entry["tol"].optional_number().value_or(settings.tolerance);
  for (const auto& [key, value] : entry["options"].values()) {
    settings.options.push_back(key + "=" + to_text(value));
  }
}

std::string paper_path(const std::string& name) {
  return fmt::format("{}{}.json", papers_folder, name);
}

} // namespace

const Optima& built_in_optima() {
  static const Optima optima = parse_optima(embedded("optima.json").value(), "optima.json", {});
  return optima;
}

Optima read_optima(const std::string& path, const std::vector<std::string>& problems) {
  return parse_optima(read_text_file(path, "reference file", most_reference_bytes), path, problems);
}

Problem reference_problem(const std::string& name) {
  const auto text = embedded("problems/" + name + ".toml");
  return text ? parse_problem(std::string(*text), name + ".toml") : load_problem(name);
}

std::optional<SolveSettings> paper_settings(const std::string& solver, const std::string& problem) {
  static const std::vector<JsonReader> entries = [] {
    std::vector<JsonReader> all;
    for (const std::string& name : paper_names()) {
      const std::string path = paper_path(name);
      const JsonReader paper = JsonReader::parse(embedded(path).value(), "reference/" + path);
      for (const JsonReader& entry : paper["settings"].items()) {
        entry.allow_only({"solvers", "problems", "steps", "tol", "options", "reason"});
        all.push_back(entry);
      }
    }
    return all;
  }();
  std::optional<SolveSettings> settings;
  for (const JsonReader& entry : entries) {
    if (matches(entry["solvers"], solver) && matches(entry["problems"], problem)) {
      apply_settings(entry, settings ? *settings : settings.emplace());
      settings->published = true;
    }
  }
  return settings;
}

std::vector<std::string> paper_names() {
  std::vector<std::string> names;
  for (const EmbeddedFile& file : reference_files()) {
    if (file.path.starts_with(papers_folder)) {
      const std::string_view name = file.path.substr(papers_folder.size());
      names.emplace_back(name.substr(0, name.rfind('.')));
    }
  }
  return names;
}

Paper built_in_paper(const std::string& name) {
  const auto text = embedded(paper_path(name));
  if (!text) {
    throw InputError(fmt::format("unknown paper '{}'{}", name, suggestion(name, paper_names())));
  }
  return parse_paper(*text, "reference/" + paper_path(name));
}

} // namespace ocbench
