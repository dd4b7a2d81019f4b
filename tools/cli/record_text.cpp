#include "cli/record_text.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "records/queries.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

std::string verdict_text(const Record& record) {
  const Judgement& judgement = record.judgement;
  if (judgement.verdict == Verdict::none) {
    return "none: there is no trajectory to judge";
  }
  std::string text =
      fmt::format("{} at tolerance {:g}", to_text(judgement.verdict), record.tolerance);
  if (judgement.local_optimum) {
    text += fmt::format(": the local optimum {:.10g}", *judgement.local_optimum);
  } else if (judgement.verdict == Verdict::feasible &&
             (judgement.reference_cost || !record.optimality.optimality)) {
    text += judgement.reference_cost ? ": worse than the true optimum"
                                     : "; no true optimum is known to compare with";
  }
  return text;
}

std::string status_text(const Record& record) {
  std::string text = fmt::format("{}{}{}", to_text(record.status),
                                 record.message.empty() ? "" : ": ", record.message);
  if (record.status == Status::converged && record.judgement.verdict == Verdict::infeasible) {
    text += record.false_success() ? " (a false success)" : " (on the mesh that it was given)";
  }
  return text;
}

std::string cost_text(const Judgement& judgement) {
  if (!judgement.cost) {
    return {};
  }
  std::string text = fmt::format("{:.10g}", *judgement.cost);
  if (judgement.reference_cost && judgement.cost_error) {
    text += fmt::format(" (true optimum {:.10g}, error {:.2g})", *judgement.reference_cost,
                        *judgement.cost_error);
  }
  return text;
}

std::string constraint_text(const Judgement& judgement) {
  if (!judgement.constraint_error) {
    return {};
  }
  std::string text = fmt::format("{:.2g}", *judgement.constraint_error);
  if (!judgement.worst_constraint.empty()) {
    const auto& time = judgement.worst_time;
    text += fmt::format(" ({}{})", judgement.worst_constraint,
                        time ? fmt::format(", at t = {:.6g}", *time) : "");
  }
  return text;
}

std::string miss_text(const Judgement& judgement) {
  if (!judgement.worst_miss || !judgement.worst_reached || !judgement.worst_wanted) {
    return {};
  }
  // Enough digits to tell the two values apart.
  const double relative = *judgement.worst_miss / std::abs(*judgement.worst_wanted);
  const int digits = static_cast<int>(std::clamp(3 - std::log10(relative), 7.0, 17.0));
  return fmt::format("{:.3g} in the problem's units: reached {:.{}g}, wanted {:.{}g}",
                     *judgement.worst_miss, *judgement.worst_reached, digits,
                     *judgement.worst_wanted, digits);
}

std::string optimality_text(const OptimalityFindings& findings) {
  return findings.optimality ? fmt::format("{}: {}", to_text(*findings.optimality), findings.note)
                             : "";
}

bool is_improvable(const Record& record) {
  return record.optimality.optimality == Optimality::improvable;
}

std::string optima_text(const Record& record) {
  std::vector<std::string> costs;
  costs.reserve(record.optima_found.size());
  for (const double cost : record.optima_found) {
    costs.push_back(fmt::format("{:.8g}", cost));
  }
  return join(costs);
}

std::string work_text(const Record& record) {
  std::vector<std::string> parts;
  const auto add = [&parts](const std::optional<std::int64_t>& count, const char* noun) {
    if (count) {
      parts.push_back(counted(*count, noun));
    }
  };
  add(record.steps, "step");
  add(record.iterations, "iteration");
  add(record.evaluations, "evaluation");
  return join(parts);
}

std::string time_text(const Record& record) {
  if (!record.seconds) {
    return {};
  }
  std::string text = time_figure(record.seconds);
  if (record.cpu_seconds) {
    text += fmt::format(" ({} of processor time)", time_figure(record.cpu_seconds));
  }
  if (is_external(record)) {
    text += ", with starting the program";
  }
  if (record.prepare_seconds) {
    text += fmt::format(", and {} to prepare the model", time_figure(record.prepare_seconds));
  }
  if (record.claimed_seconds) {
    text += fmt::format(" ({} by its own account)", time_figure(record.claimed_seconds));
  }
  return text;
}

} // namespace

std::string labelled(const std::string& label, const std::string& text) {
  return text.empty() ? "" : fmt::format("{:<17} {}\n", label, terminal_text(text));
}

std::string leading_text(const Record& record) {
  return labelled("optimality", is_improvable(record) ? optimality_text(record.optimality) : "");
}

std::string findings_text(const Record& record) {
  std::vector<std::string> parameters;
  for (const auto& [name, value] : record.parameters) {
    parameters.push_back(fmt::format("{} = {:.10g}", name, value));
  }
  const auto& costate_error = record.optimality.costate_error;
  return labelled("verdict", verdict_text(record)) +
         labelled("optimality", is_improvable(record) ? "" : optimality_text(record.optimality)) +
         labelled("note", record.judgement.note) + labelled("cost", cost_text(record.judgement)) +
         labelled("constraint error", constraint_text(record.judgement)) +
         labelled("worst miss", miss_text(record.judgement)) +
         labelled("costate error", costate_error ? fmt::format("{:.2g}", *costate_error) : "") +
         labelled("parameters", join(parameters)) + labelled("optima found", optima_text(record));
}

std::string record_text(const Record& record) {
  std::vector<std::string> details;
  for (const auto& [name, value] : record.details) {
    details.push_back(fmt::format("{} = {}", name, value_words(value)));
  }
  return leading_text(record) + labelled("problem", record.problem) +
         labelled("solver", record.solver) +
         labelled("reformulations", join(record.reformulations)) +
         labelled("extensions", join(record.extensions)) + labelled("status", status_text(record)) +
         findings_text(record) +
         labelled("claimed cost",
                  record.claimed_cost ? fmt::format("{:.10g}", *record.claimed_cost) : "") +
         labelled("details", join(details)) + labelled("work", work_text(record)) +
         labelled("time", time_text(record));
}

} // namespace ocbench
