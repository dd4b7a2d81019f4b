#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// A problem's true optimum, in its own sense.
struct Optimum {
  double cost = 0;
  double uncertainty = 0;
  std::vector<double> other_optima; ///< costs of local optima that are known
};

enum class Verdict { optimal, beats_reference, feasible, infeasible, none };

/// The names in records: "beats-reference" and so on.
std::string_view to_text(Verdict verdict);

/// What the referee found by integrating an answer's controls itself.
struct Judgement {
  Verdict verdict = Verdict::none;
  std::optional<double> cost;
  std::optional<double> constraint_error;
  std::string worst_constraint;
  std::optional<double> worst_time;
  int replay_pieces = 1; ///< more than 1 if unstable dynamics made it cut the horizon
  std::string note;      ///< anything unusual about the replay, in words

  std::optional<double> reference_cost;
  std::optional<double> cost_error;
  std::optional<double> local_optimum; ///< the listed local optimum that was found instead

  /// The worst constraint in the problem's own units: its miss, the value reached and that wanted.
  std::optional<double> worst_miss;
  std::optional<double> worst_reached;
  std::optional<double> worst_wanted;
};

/// Judges a trajectory by the rules of docs/referee.md. It takes any trajectory: a malformed one is
/// `infeasible`, with the reason in `note`.
Judgement judge(const Problem& problem, const Trajectory& trajectory, double tolerance,
                const std::optional<Optimum>& optimum = {});

} // namespace ocbench
