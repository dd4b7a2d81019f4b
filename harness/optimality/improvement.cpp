#include "optimality/improvement.hpp"

#include <algorithm>

#include "optimality/variations.hpp"

namespace ocbench::optimality {
namespace {

/// A better trajectory may have this part of the tolerance as its error, or the answer's own.
constexpr double error_part = 1e-2;
constexpr double finest_tolerance = 1e-10;
/// The part of the tolerance to which a start is first solved, to see whether it leads anywhere.
constexpr double trial_part = 0.3;

} // namespace

Improver::Improver(const Problem& problem, const Subject& answer, const Proposer& propose)
    : problem_(problem), answer_(answer), propose_(propose),
      allowed_error_(std::max(answer.examination.judgement.constraint_error.value_or(0),
                              error_part * answer.tolerance)) {}

Candidate Improver::examined(Proposal proposal) const {

  auto examination =
      referee::examine(problem_, answer_.form, proposal.trajectory, answer_.tolerance);
  return {std::move(proposal), std::move(examination)};
}

double Improver::gain(const referee::Examination& examination) const {
  const auto& cost = examination.judgement.cost;
  return cost ? (answer_.cost() - answer_.sign() * *cost) / answer_.cost_unit() : -infinity;
}

bool Improver::offer(const Candidate& candidate) {
  const referee::Examination& examination = candidate.examination;
  const bool accepted =
      examination.judgement.constraint_error.value_or(infinity) <= allowed_error_ &&
      gain(examination) > (best_ ? gain(best_->examination) : answer_.tolerance);
  if (accepted) {
    best_ = candidate;
  }
  return accepted;
}

Candidate Improver::polish(const referee::Examination& start, double part) {
  const auto solved = [&](const referee::Examination& from, double tolerance) {
    return examined(propose_(from.replay, std::max(tolerance, finest_tolerance)));
  };
  Candidate candidate = solved(start, part * answer_.tolerance);
  const Judgement& judgement = candidate.examination.judgement;
  const double to_beat = best_ ? gain(best_->examination) : answer_.tolerance;
  if (!offer(candidate) && gain(candidate.examination) > to_beat &&
      allowed_error_ < part * answer_.tolerance && judgement.verdict != Verdict::infeasible) {
    Candidate finer = solved(candidate.examination, allowed_error_);
    offer(finer);
    return finer.replayed() ? finer : candidate;
  }
  return candidate;
}

void Improver::try_start(const Trajectory& start) {
  const Candidate candidate = examined({start});
  offer(candidate);
  if (candidate.replayed()) {
    polish(candidate.examination, trial_part);
  }
}

void Improver::try_needles(const Subject& subject, const std::vector<Needle>& needles) {
  for (const double share : {1.0, 0.3, 0.1, 0.01}) {
    if (!best_) {
      try_start(with_needles(subject, needles, share, 1));
    }
  }
  // Pulses miss any constraint on the states, but where there is none they need no solver.
  has_unbounded_pulses_ =
      std::any_of(needles.begin(), needles.end(), [](const Needle& each) { return each.ran_off; });
  for (const double share : {1.0, 0.1, 0.01}) {
    for (double duty = 0.5; duty > 1e-4 && (!best_ || has_unbounded_pulses_);) {
      offer(examined({with_needles(subject, needles, share, duty)}));
      duty /= 4;
    }
  }
}

bool Improver::best_chatters() const {
  return best_ && (has_unbounded_pulses_ ||
                   chatters(answer_.schedule().trajectory, best_->proposal.trajectory));
}

} // namespace ocbench::optimality
