#include "records/results.hpp"

#include <set>

#include <fmt/format.h>

#include "records/claim_json.hpp"
#include "records/figure_json.hpp"
#include "records/record_json.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

constexpr int format = 1;
constexpr std::size_t most_bytes = std::size_t{128} << 20;

Json settings_json(const RunSettings& settings) {
  return Json::object({{"tol", settings.tolerance},
                       {"steps", settings.steps},
                       {"time_limit", settings.time_limit},
                       {"repeat", settings.repeat},
                       {"reformulation", settings.reformulate},
                       {"published", settings.published},
                       {"options", Json::array(settings.options)},
                       {"problems", Json::array(settings.problems)},
                       {"solvers", Json::array(settings.solvers)}});
}

std::optional<double> read_positive(const JsonReader& json) {
  const auto number = json.optional_number();
  if (number.value_or(1) <= 0) {
    json.fail("must be greater than 0");
  }
  return number;
}

/// A file from another tool may say little about how it was made.
double read_tolerance(const JsonReader& settings, const std::vector<Record>& runs) {
  for (const char* key : {"tol", "tolerance"}) {
    if (const auto tolerance = read_positive(settings[key])) {
      return *tolerance;
    }
  }
  return !runs.empty() && runs[0].tolerance > 0 ? runs[0].tolerance : RunSettings().tolerance;
}

RunSettings read_settings(const JsonReader& json, const std::vector<Record>& runs) {
  return {.tolerance = read_tolerance(json, runs),
          .steps = json["steps"].optional_int(),
          .time_limit = json["time_limit"].optional_number().value_or(infinity),
          .repeat = json["repeat"].optional_int().value_or(0),
          .reformulate = json["reformulation"].flag_or(true),
          .options = json["options"].texts(),
          .problems = json["problems"].texts(),
          .solvers = json["solvers"].texts(),
          .published = json["published"].flag_or(false)};
}

std::optional<Shard> read_shard(const JsonReader& json) {
  if (json.is_null()) {
    return {};
  }
  const Shard shard{json["index"].optional_int().value_or(0),
                    json["count"].optional_int().value_or(0)};
  if (shard.index < 1 || shard.index > shard.count) {
    json.fail("needs an index from 1 to its count");
  }
  return shard;
}

void check_format(const JsonReader& json) {
  if (!json.is_object() || json["format"].is_null()) {
    json.fail("not a results file: it has no \"format\". `ocbench run --out FILE` writes one");
  }
  const auto found = json["format"].optional_count().value_or(0);
  if (found > format) {
    json.fail(fmt::format("results format {} is newer than format {}, which this ocbench reads; "
                          "use a newer ocbench",
                          found, format));
  }
  if (found < format) {
    json["format"].fail("formats count from 1");
  }
  if (json["runs"].is_null()) {
    json.fail("not a results file: it has no \"runs\". `ocbench run --out FILE` writes one");
  }
}

std::vector<Record> read_runs(const JsonReader& json) {
  std::vector<Record> runs;
  std::set<std::pair<std::string, std::string>> pairs;
  for (const JsonReader& item : json.items()) {
    const Record& run = runs.emplace_back(read_record(item));
    if (!pairs.emplace(run.solver, run.problem).second) {
      item.fail(fmt::format("a second record of {} on {}; keep one", run.solver, run.problem));
    }
  }
  return runs;
}

} // namespace

std::string to_json(const Results& results, bool plots) {
  Json::Members members{{"format", format},
                        {"environment", results.environment},
                        {"settings", settings_json(results.settings)},
                        {"yardstick_seconds", results.yardstick_seconds},
                        {"yardstick_spread", results.yardstick_spread}};
  if (results.shard) {
    members.emplace_back(
        "shard", Json::object({{"index", results.shard->index}, {"count", results.shard->count}}));
  }
  if (const auto& parts = results.merged_environments; !parts.empty()) {
    members.emplace_back("merged_environments", Json::tall_array({parts.begin(), parts.end()}));
  }
  std::vector<Json> runs;
  runs.reserve(results.runs.size());
  for (const Record& run : results.runs) {
    runs.push_back(record_json(run, plots));
  }
  members.emplace_back("runs", Json::tall_array(runs));
  if (!results.claims.empty()) {
    members.emplace_back("claims", claims_json(results.claims));
  }
  if (!results.unchecked.empty()) {
    members.emplace_back("unchecked", unchecked_json(results.unchecked));
  }
  if (plots && !results.figures.empty()) {
    members.emplace_back("figures", figures_json(results.figures));
  }
  return Json::tall_object(members).text() + "\n";
}

Results read_results(const std::string& path) {
  return parse_results(read_text_file(path, "results file", most_bytes), path);
}

Results parse_results(const std::string& text, const std::string& origin) {
  const JsonReader json = JsonReader::parse(text, origin);
  check_format(json);
  Results results;
  results.environment = json["environment"].values();
  results.runs = read_runs(json["runs"]);
  results.settings = read_settings(json["settings"], results.runs);
  results.shard = read_shard(json["shard"]);
  for (const JsonReader& part : json["merged_environments"].items()) {
    results.merged_environments.push_back(part.values());
  }
  results.yardstick_seconds = read_positive(json["yardstick_seconds"]);
  results.yardstick_spread = json["yardstick_spread"].optional_number();
  for (Record& run : results.runs) {
    run.tolerance = run.tolerance > 0 ? run.tolerance : results.settings.tolerance;
  }
  for (const JsonReader& claim : json["claims"].items()) {
    results.claims.push_back(read_claim(claim));
  }
  for (const JsonReader& cells : json["unchecked"].items()) {
    results.unchecked.push_back(read_unchecked(cells));
  }
  for (const JsonReader& figure : json["figures"].items()) {
    results.figures.push_back(read_figure(figure));
  }
  return results;
}

} // namespace ocbench
