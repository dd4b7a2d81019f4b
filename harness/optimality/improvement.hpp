#pragma once

#include "optimality/check.hpp"
#include "optimality/first_order.hpp"

namespace ocbench::optimality {

/// A proposal, with the referee's findings on it.
struct Candidate {
  Proposal proposal;
  referee::Examination examination;

  bool replayed() const { return examination.judgement.cost.has_value(); }
};

/// Seeks a trajectory that is better than an answer, and keeps the best that the referee accepts:
/// one that gains more than the tolerance, and not by using up the tolerance on the constraints.
class Improver {
public:
  Improver(const Problem& problem, const Subject& answer, const Proposer& propose);

  /// Has the solver go on from a replay, to this part of the tolerance.
  Candidate polish(const referee::Examination& start, double part);
  /// Tries a trajectory as it is, and as a start for the solver.
  void try_start(const Trajectory& start);
  /// Tries the controls that lower the Hamiltonian, on ever shorter stretches.
  void try_needles(const Subject& subject, const std::vector<Needle>& needles);

  const std::optional<Candidate>& best() const { return best_; }
  /// The best one switches ever faster, or H has no least value, so that pulses could be ever
  /// stronger.
  bool best_chatters() const;
  /// By how much a replay is better than the answer, in the cost's unit.
  double gain(const referee::Examination& examination) const;

private:
  Candidate examined(Proposal proposal) const;
  bool offer(const Candidate& candidate);

  const Problem& problem_;
  const Subject& answer_;
  const Proposer& propose_;
  double allowed_error_;
  std::optional<Candidate> best_;
  bool has_unbounded_pulses_ = false;
};

} // namespace ocbench::optimality
