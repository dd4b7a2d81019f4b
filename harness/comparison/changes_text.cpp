#include <fmt/format.h>

#include "comparison/compare.hpp"
#include "records/json.hpp"
#include "report/text_table.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

Json changes_json(const std::vector<Change>& changes) {
  std::vector<Json> lines;
  lines.reserve(changes.size());
  for (const Change& change : changes) {
    lines.push_back(Json::object({{"kind", change.kind},
                                  {"solver", change.solver},
                                  {"problem", change.problem},
                                  {"message", change.message}}));
  }
  return Json::tall_array(lines);
}

std::string section(const char* title, const std::vector<Change>& changes) {
  TextTable table;
  for (const Change& change : changes) {
    table.rows.push_back(
        {change.kind, change.solver + " on " + change.problem, shortened(change.message, 160)});
  }
  return changes.empty() ? "" : fmt::format("{}:\n{}\n", title, aligned(table, 2));
}

} // namespace

std::string to_json(const Changes& changes) {
  return Json::tall_object(
             {{"passed", changes.regressions.empty()},
              {"time_only", changes.time_only()},
              {"pairs", changes.pairs},
              {"machine_ratio", changes.machine_ratio},
              {"clock", changes.by_cpu_time ? "cpu_seconds" : "seconds"},
              {"environment_differences", Json::array(changes.environment_differences)},
              {"regressions", changes_json(changes.regressions)},
              {"gains", changes_json(changes.gains)}})
             .text() +
         "\n";
}

std::string to_text(const Changes& changes) {
  // Regressions come last, where a log ends.
  std::string text = section("Gains", changes.gains) + section("Regressions", changes.regressions);
  for (const std::string& sentence : changes.environment_differences) {
    text += terminal_text(sentence) + "\n";
  }
  if (changes.machine_ratio) {
    text += fmt::format("{} times are divided by {:.2f}, the ratio of the two runs' yardsticks.\n",
                        changes.by_cpu_time ? "Processor" : "Wall", *changes.machine_ratio);
  }
  text += fmt::format("{}: {} and {} in {} compared.\n",
                      changes.regressions.empty() ? "Passed" : "Failed",
                      counted(changes.regressions.size(), "regression"),
                      counted(changes.gains.size(), "gain"), counted(changes.pairs, "pair"));
  if (changes.time_only()) {
    text += "Only times are worse; if the machine was busy, measure again.\n";
  }
  return text;
}

} // namespace ocbench
