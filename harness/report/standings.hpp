#pragma once

#include <map>
#include <string>
#include <vector>

#include "records/results.hpp"

namespace ocbench {

/// Added to every time before the geometric mean is taken, so that differences between very short
/// solves do not decide it.
inline constexpr double time_shift = 0.01;

/// How one solver did on a set of problems.
struct Standing {
  std::string solver;
  std::string family;
  int pairs = 0;
  int solved = 0;
  int fastest = 0;
  int false_successes = 0;
  int missed_optima = 0; ///< converged and feasible, but not solved
  int unsupported = 0;
  double mean_seconds = 0; ///< the shifted geometric mean, with failures charged
};

/// A kind of problem, with its solvers in rank order.
struct Kind {
  std::string name;
  int problems = 0;
  std::vector<Standing> ranking;
};

/// The scores of one results file, which must outlive it. docs/report.md gives the rules.
class Standings {
public:
  explicit Standings(const Results& results);

  const Results& results() const { return *results_; }
  const std::vector<std::string>& problems() const { return problems_; }
  /// Most solved first; then fewest false successes; then least time.
  const std::vector<Standing>& ranking() const { return ranking_; }
  /// All problems, and then each kind that some of them are, but not all.
  std::vector<Kind> kinds() const;

  /// Null if the pair has no record.
  const Record* find(const std::string& solver, const std::string& problem) const;
  bool solved(const Record& run) const;
  /// Its time over the least in which its problem was solved; infinite unless it is solved.
  double time_ratio(const Record& run) const;
  /// What a pair that is not solved counts as: the time limit, or without one the longest time.
  double failure_seconds() const { return failure_seconds_; }

private:
  std::vector<Standing> rank(const std::vector<const Record*>& runs) const;
  double charged_seconds(const Record& run) const;

  const Results* results_;
  std::vector<std::string> problems_;
  std::map<std::pair<std::string, std::string>, const Record*> pairs_;
  std::map<std::string, double> least_costs_;
  std::map<std::string, double> least_seconds_;
  double failure_seconds_ = 0;
  std::vector<Standing> ranking_;
};

} // namespace ocbench
