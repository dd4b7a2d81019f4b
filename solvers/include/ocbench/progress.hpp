#pragma once

#include <chrono>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <vector>

#include <ocbench/solution.hpp>

namespace ocbench {

struct Limits {
  std::int64_t iterations = std::numeric_limits<std::int64_t>::max();
  std::int64_t evaluations = std::numeric_limits<std::int64_t>::max();
  double seconds = infinity;
};

/// Counts one solve's iterations over all its meshes and subproblems, keeps its history, and says
/// when a limit is reached. Neither allocates. A solver's loop is
///
///     while (!done) {
///       if (progress.stops(solution)) break;
///       ...
///       progress.record(cost, constraint_error);
///     }
class Progress {
public:
  explicit Progress(const Limits& limits = {});

  /// Counts one iteration, as the method's paper counts them.
  void record(double cost, double constraint_error);

  /// Says that an extension of the published method has just acted. The name must be a string
  /// literal. Saying it again costs little and changes nothing.
  void note_extension(const char* name);
  /// The names that were noted, in alphabetical order.
  std::vector<std::string> extensions() const;

  bool exhausted() const;
  /// If a limit is reached, ends `solution` with its status and message, and returns true.
  bool stops(Solution& solution) const;

  std::int64_t iterations() const { return iterations_; }
  std::int64_t evaluations() const;
  double seconds() const;
  /// Evenly thinned when it grows long. The last iteration is always there.
  std::vector<Iterate> history() const;

  /// While one lives, at most so many more iterations are allowed. It keeps a subproblem from using
  /// up the whole solve's work.
  class Allowance {
  public:
    Allowance(Progress& progress, std::int64_t iterations);
    Allowance(const Allowance&) = delete;
    Allowance& operator=(const Allowance&) = delete;
    ~Allowance();

  private:
    Progress& progress_;
    std::int64_t outer_limit_;
  };

private:
  Limits limits_;
  std::chrono::steady_clock::time_point start_;
  std::int64_t evaluations_at_start_;
  std::int64_t iterations_ = 0;
  std::int64_t history_stride_ = 1;
  std::vector<Iterate> history_;
  Iterate last_;
  std::vector<std::string_view> extensions_;
};

} // namespace ocbench
