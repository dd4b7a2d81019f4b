#include <fmt/format.h>

#include "records/queries.hpp"
#include "report/formats.hpp"
#include "report/marks.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

template <class Number>
std::string exact(const std::optional<Number>& number) {
  return number ? fmt::format("{}", *number) : "";
}

std::string truth(bool value) { return value ? "true" : "false"; }

std::vector<std::pair<const char*, std::string>> fields(const Record& run,
                                                        const RunSettings& settings, bool solved) {
  const Judgement& judgement = run.judgement;
  return {{"problem", csv_field(run.problem)},
          {"solver", csv_field(run.solver)},
          {"family", csv_field(run.family)},
          {"tol", fmt::format("{}", settings.tolerance)},
          {"status", std::string(to_text(run.status))},
          {"verdict", std::string(to_text(judgement.verdict))},
          {"solved", truth(solved)},
          {"false_success", truth(run.false_success())},
          {"cost", exact(judgement.cost)},
          {"claimed_cost", exact(run.claimed_cost)},
          {"reference_cost", exact(judgement.reference_cost)},
          {"cost_error", exact(judgement.cost_error)},
          {"constraint_error", exact(judgement.constraint_error)},
          {"worst_constraint", csv_field(judgement.worst_constraint)},
          {"steps", exact(run.steps)},
          {"iterations", exact(run.iterations)},
          {"evaluations", exact(run.evaluations)},
          {"seconds", exact(run.seconds)},
          {"prepare_seconds", exact(run.prepare_seconds)},
          {"reformulations", csv_field(join(run.reformulations))},
          {"active_set_finish", truth(footnotes_of(run).ends_with('a'))},
          {"message", csv_field(run.message)},
          {"worst_miss", exact(judgement.worst_miss)},
          {"cpu_seconds", exact(run.cpu_seconds)},
          {"cpu_spread", exact(run.cpu_spread)},
          {"claimed_seconds", exact(run.claimed_seconds)},
          {"includes_program_start", truth(is_external(run))},
          {"published", truth(settings.published)},
          {"extensions", csv_field(join(run.extensions))},
          {"optimality",
           std::string(run.optimality.optimality ? to_text(*run.optimality.optimality) : "")},
          {"cost_bound", exact(run.optimality.cost_bound)},
          {"optimality_gap", exact(run.optimality.gap)},
          {"better_cost", exact(run.optimality.better_cost)}};
}

} // namespace

std::string csv_report(const std::vector<Standings>& files) {
  std::string text;
  for (const auto& field : fields({}, {}, false)) {
    text.append(field.first).append(",");
  }
  text.back() = '\n';
  for (const Standings& standings : files) {
    const Results& results = standings.results();
    for (const Record& run : results.runs) {
      for (const auto& field : fields(run, results.settings, standings.solved(run))) {
        text += field.second + ",";
      }
      text.back() = '\n';
    }
  }
  return text;
}

} // namespace ocbench
