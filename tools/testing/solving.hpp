#pragma once

#include <string>
#include <vector>

#include <ocbench/solve.hpp>

#include "records/reference.hpp"

namespace ocbench::testing {

/// A solver on a catalogue problem, judged against its true optimum.
inline Outcome solve_catalogue(const std::string& problem, const std::string& solver,
                               double tolerance, std::vector<std::string> options = {}) {
  SolveSettings settings;
  settings.tolerance = tolerance;
  settings.options = std::move(options);
  settings.optimum = built_in_optima().at(problem);
  return solve(reference_problem(problem), solver, settings);
}

/// The same for a method as its paper states it.
inline Outcome solve_published(const std::string& problem, const std::string& solver,
                               double tolerance, std::vector<std::string> options = {}) {
  SolveSettings settings;
  settings.tolerance = tolerance;
  settings.options = std::move(options);
  settings.optimum = built_in_optima().at(problem);
  settings.published = true;
  return solve(reference_problem(problem), solver, settings);
}

/// A solver on the text of a problem file whose optimum is known.
inline Outcome solve_text(const std::string& text, const std::string& solver, double tolerance,
                          double optimum, std::vector<std::string> options = {}) {
  SolveSettings settings;
  settings.tolerance = tolerance;
  settings.options = std::move(options);
  settings.optimum = Optimum{optimum, 0, {}};
  return solve(parse_problem(text), solver, settings);
}

/// "converged optimal" for a success, and otherwise what went wrong, for a test's message.
inline std::string ending(const Outcome& outcome) {
  const Record& record = outcome.record;
  std::string words =
      std::string(to_text(record.status)) + " " + std::string(to_text(record.judgement.verdict));
  return record.status == Status::converged ? words : words + ": " + record.message;
}

} // namespace ocbench::testing
