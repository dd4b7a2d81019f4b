#include "runner/verification.hpp"

#include <array>

#include <fmt/format.h>

#include "report/words.hpp"
#include "runner/trial.hpp"
#include "text/suggest.hpp"

namespace ocbench {
namespace {

/// In the order of the enumeration.
constexpr std::array<std::pair<const char*, Hold>, 3> holds = {
    {{"linear", Hold::linear}, {"constant", Hold::constant}, {"collocation", Hold::collocation}}};

TrajectoryFile read_under(const Submission& given, Hold hold) {
  return parse_trajectory_file(given.problem, given.text, given.origin, hold,
                               given.settings.tolerance);
}

Verdict verdict_under(const Submission& given, Hold hold) {
  try {
    return judge(given.problem, read_under(given, hold).trajectory, given.settings.tolerance,
                 given.settings.optimum)
        .verdict;
  } catch (const InputError&) {
    return Verdict::infeasible;
  }
}

/// A sentence that names each other hold under which the file has a better verdict, or nothing.
std::string advice_on_holds(const Submission& given, Hold asked, Verdict verdict) {
  const bool could_be_optimal = verdict == Verdict::feasible && given.settings.optimum;
  if (verdict != Verdict::infeasible && !could_be_optimal) {
    return {};
  }
  std::vector<std::string> better;
  for (const auto& [name, hold] : holds) {
    const Verdict other = hold == asked ? verdict : verdict_under(given, hold);
    if (could_be_optimal ? other == Verdict::optimal : other != Verdict::infeasible) {
      better.push_back(fmt::format("{} with {} {}", to_text(other), given.hold_option, name));
    }
  }
  return better.empty() ? "" : "this file is " + join(better);
}

TrajectoryFile read_or_advise(const Submission& given, Hold hold) {
  try {
    return read_under(given, hold);
  } catch (const InputError& error) {
    const std::string other = advice_on_holds(given, hold, Verdict::infeasible);
    throw InputError(fmt::format("{}{}{}", error.what(), other.empty() ? "" : "\nhint: ", other));
  }
}

} // namespace

Hold hold_named(const std::string& name, const std::string& option) {
  std::vector<std::string> names;
  for (const auto& [known, hold] : holds) {
    if (name == known) {
      return hold;
    }
    names.emplace_back(known);
  }
  throw InputError(fmt::format("{} is linear, constant or collocation, not '{}'{}", option, name,
                               suggestion(name, names)));
}

Verification verify(const Submission& submission, Hold hold) {
  TrajectoryFile file = read_or_advise(submission, hold);
  const std::string hold_name = holds[static_cast<std::size_t>(hold)].first;
  // Handing in a file is the claim that it is an answer.
  Outcome outcome{{.trajectory = file.trajectory},
                  blank_record(submission.problem, {.name = "file", .family = "external"},
                               {{{"hold", hold_name}}}, submission.settings)};
  Record& record = outcome.record;
  record.status = Status::converged;
  record.steps = file.collocation_intervals.value_or(interval_count(file.trajectory));
  enter_answer(outcome, submission.problem, submission.settings);
  record.message = advice_on_holds(submission, hold, record.judgement.verdict);
  record.details["compared_states"] = join(file.given_states);
  record.details["ignored_columns"] = join(file.ignored_columns);
  if (hold == Hold::collocation) {
    record.details["collocation"] = file.collocation_note;
  }
  return {std::move(file), std::move(outcome)};
}

} // namespace ocbench
