#include "report/marks.hpp"

namespace ocbench {
namespace {

bool finished_on_active_set(const Record& run) {
  const auto found = run.details.find("active_set_finish");
  return found != run.details.end() && found->second != Value(false);
}

} // namespace

const std::vector<Mark>& all_marks() {
  // The first five are in the order of Verdict.
  static const std::vector<Mark> marks{
      {"✓", "optimal", "optimal"},        {"?", "beats", "beats the reference"},
      {"≈", "feasible", "feasible"},      {"×", "infeasible", "infeasible"},
      {"Ø", "none", "no answer"},         {"!", "false", "false success"},
      {"–", "unsupported", "unsupported"}};
  return marks;
}

const Mark& mark_of(const Record& run) {
  return all_marks()[run.status == Status::unsupported ? 6
                     : run.false_success()             ? 5
                                                       : static_cast<int>(run.judgement.verdict)];
}

std::string footnotes_of(const Record& run) {
  return std::string(run.reformulations.empty() ? "" : "r") +
         (finished_on_active_set(run) ? "a" : "");
}

} // namespace ocbench
