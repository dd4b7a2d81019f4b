#pragma once

#include <map>
#include <string>
#include <vector>

#include "records/results.hpp"

namespace ocbench {

/// Added to every time before the geometric mean is taken, so that differences between very short
/// solves do not decide it.
inline constexpr double time_shift = 0.01;

/// Limits on the spread of a time, as shares of it. Below the first, noise that was not measured
/// would change the advice. With the second, solvers that differ by more than a factor of two never
/// tie, even if one solve was interrupted.
inline constexpr double least_spread = 0.1;
inline constexpr double most_spread = 0.5;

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
  /// How much that mean grows if every time grows by its spread.
  double spread_seconds = 0;
  int reformulated = 0; ///< of the solved pairs
  int rank = 0;         ///< from 1; solvers that tie share the rank of the first of them
  bool tied = false;
  bool external = false;
  /// The same mean of the times that an external solver claims, if it claims one for all it solves.
  std::optional<double> claimed_seconds;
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
  /// Null if the solver has no record.
  const Standing* standing_of(const std::string& solver) const;
  int total(int Standing::*count) const;
  /// All problems, and then each kind that some of them are, but not all.
  std::vector<Kind> kinds() const;

  /// Null if the pair has no record.
  const Record* find(const std::string& solver, const std::string& problem) const;
  bool solved(const Record& run) const;
  /// Times are processor times if every record has one, and wall times otherwise.
  bool by_cpu_time() const { return by_cpu_time_; }
  std::optional<double> seconds_of(const Record& run) const {
    return by_cpu_time_ ? run.cpu_seconds : run.seconds;
  }
  /// Its time if it is solved, and `failure_seconds` if not.
  double charged_seconds(const Record& run) const;
  /// Whether no other solver is faster on its problem by more than this run's spread.
  bool is_fastest(const Record& run) const;
  /// Its time over the least in which its problem was solved; infinite unless it is solved.
  double time_ratio(const Record& run) const;
  /// What a pair that is not solved counts as: the time limit, or without one the longest time.
  double failure_seconds() const { return failure_seconds_; }

private:
  std::vector<Standing> rank(const std::vector<const Record*>& runs) const;
  Standing score(const std::vector<const Record*>& runs) const;
  double spread_of(const Record& run, std::size_t problems) const;

  const Results* results_;
  bool by_cpu_time_;
  std::vector<std::string> problems_;
  std::map<std::pair<std::string, std::string>, const Record*> pairs_;
  std::map<std::string, double> least_costs_;
  std::map<std::string, double> least_seconds_;
  double failure_seconds_ = 0;
  std::vector<Standing> ranking_;
};

/// The files that are, like the first, all as published or all with our extensions.
std::vector<const Standings*> like_the_first(const std::vector<Standings>& files);

} // namespace ocbench
