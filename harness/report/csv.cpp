#include <fmt/core.h>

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

std::vector<std::pair<const char*, std::string>> fields(const Record& run, double tolerance,
                                                        bool solved) {
  const Judgement& judgement = run.judgement;
  return {{"problem", csv_field(run.problem)},
          {"solver", csv_field(run.solver)},
          {"family", csv_field(run.family)},
          {"tol", fmt::format("{}", tolerance)},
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
          {"message", csv_field(run.message)}};
}

} // namespace

std::string csv_report(const std::vector<Standings>& tolerances) {
  std::string text;
  for (const auto& field : fields({}, 0, false)) {
    text.append(field.first).append(",");
  }
  text.back() = '\n';
  for (const Standings& standings : tolerances) {
    const Results& results = standings.results();
    for (const Record& run : results.runs) {
      for (const auto& field : fields(run, results.settings.tolerance, standings.solved(run))) {
        text += field.second + ",";
      }
      text.back() = '\n';
    }
  }
  return text;
}

} // namespace ocbench
