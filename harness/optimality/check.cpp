#include "optimality/check.hpp"

#include <algorithm>
#include <array>

#include <fmt/format.h>

#include "optimality/convexity.hpp"
#include "optimality/costate_check.hpp"
#include "optimality/curvature.hpp"
#include "optimality/dual_bound.hpp"
#include "optimality/improvement.hpp"

namespace ocbench {

std::string_view to_text(Optimality optimality) {
  constexpr std::array<std::string_view, 4> names{"global", "local", "improvable", "unknown"};
  return names.at(static_cast<std::size_t>(optimality));
}

namespace optimality {
namespace {

/// The parts of the tolerance to which the solver polishes the answer: first cheaply, and then, if
/// its multipliers were too rough to decide, more closely. The last is tried only for a near miss.
constexpr std::array<double, 3> polish_parts{0.3, 3e-3, 3e-5};
constexpr double near_miss = 10;

class Checker {
public:
  Checker(const Problem& problem, const Proposal& answer, const referee::Examination& examination,
          double tolerance, const Proposer& propose)
      : problem_(problem), given_(answer), form_(normal_form(problem)),
        not_convex_(why_not_convex(form_)), answer_{form_, examination, tolerance, !not_convex_},
        improver_(problem, answer_, propose) {}

  OptimalityFindings run() {
    if (!(answer_.horizon() > 0)) {
      return {.optimality = Optimality::unknown, .note = "the horizon has no length"};
    }
    if (!given_.point_multipliers.empty() || !given_.densities.values.empty() ||
        !needs_multipliers(form_)) {
      weigh(answer_.examination, given_);
    }
    for (std::size_t round = 0; round < polish_parts.size() && !settled(); ++round) {
      if (round + 1 == polish_parts.size() &&
          !(closest_ && closest_->gap <= near_miss * tolerance())) {
        break;
      }
      const bool goes_on = round > 0 && is_as_good(polished_[round - 1]);
      const auto& start = goes_on ? polished_[round - 1].examination : answer_.examination;
      const Candidate& polished = polished_[round] = improver_.polish(start, polish_parts[round]);
      if (polished.replayed() && (answer_.convex || !improver_.best())) {
        weigh(is_as_good(polished) ? polished.examination : answer_.examination, polished.proposal);
      }
    }
    if (!closest_ && !improver_.best()) {
      weigh(answer_.examination, {});
    }
    if (closest_ && !is_global() && !improver_.best()) {
      look_further();
    }
    return conclusion();
  }

private:
  /// The first-order conditions along the answer, or along a polished one of the same cost.
  struct Weighing {
    Subject subject;
    FirstOrder conditions;
    double gap = 0;
  };

  double tolerance() const { return answer_.tolerance; }
  bool is_as_good(const Candidate& candidate) const {
    return candidate.examination.judgement.verdict != Verdict::infeasible &&
           improver_.gain(candidate.examination) > -tolerance();
  }
  /// The smaller unit counts, so that a costly answer cannot widen its own tolerance.
  double bound_gap() const {
    return (answer_.cost() - *bound_) /
           std::min(answer_.cost_unit(), answer_.scales().cost(*bound_));
  }
  bool is_global() const { return bound_ && bound_gap() <= tolerance(); }
  bool is_stationary() const { return closest_ && closest_->gap <= tolerance(); }
  bool settled() const {
    return improver_.best() || is_global() || (is_stationary() && !answer_.convex);
  }

  void weigh(const referee::Examination& examination, const Proposal& hints) {
    const Subject subject{form_, examination, tolerance(), answer_.convex};
    const Multipliers multipliers = read_multipliers(form_, hints);
    const auto keep = [&](std::optional<FirstOrder> conditions) {
      const double gap = conditions ? conditions->gap / answer_.cost_unit() +
                                          std::max(0.0, improver_.gain(examination))
                                    : infinity;
      if (gap < (closest_ ? closest_->gap : infinity)) {
        closest_.emplace(Weighing{subject, std::move(*conditions), gap});
      }
    };
    std::optional<FirstOrder> conditions = first_order(subject, multipliers);
    if (conditions && answer_.convex) {
      bound_ = std::max(bound_, dual_bound(problem_, subject, multipliers, *conditions));
    }
    keep(std::move(conditions));
    // Unstable dynamics amplify the costates' errors on the way back as they do the states'
    // forward.
    if (!is_stationary() && !is_global() && !multipliers.phases[0].costates.empty()) {
      keep(first_order(subject, multipliers, {.restarts = true}));
    }
  }

  /// Beyond what the solver sees: controls far from the answer's, and negative curvature.
  void look_further() {
    if (!is_stationary()) {
      improver_.try_needles(closest_->subject, closest_->conditions.promises.needles);
    } else if (!answer_.convex) {
      if (const auto moved = along_negative_curvature(closest_->subject, closest_->conditions)) {
        has_negative_curvature_ = true;
        improver_.try_start(*moved);
      }
    }
  }

  std::pair<Optimality, std::string> grounds() const {
    if (const auto& best = improver_.best()) {
      const double cost = best->examination.judgement.cost.value_or(0);
      return {Optimality::improvable,
              fmt::format("a feasible trajectory is better by {:.4g}, with a cost of {:.10g}{}",
                          answer_.cost() - answer_.sign() * cost, cost,
                          improver_.best_chatters()
                              ? "; the gain comes from chattering, so no minimum may exist"
                              : "")};
    }
    if (is_global()) {
      return {Optimality::global,
              fmt::format("the problem is convex, and no feasible answer beats {:.10g}",
                          answer_.sign() * *bound_)};
    }
    if (!closest_) {
      return {Optimality::unknown, "the costates are not finite along this answer"};
    }
    if (const auto time = first_discontinuity(closest_->subject)) {
      return {
          Optimality::unknown,
          fmt::format(
              "a rate or the running cost jumps at t = {:.6g}, where the check cannot follow the "
              "costates; a phase for each side would let it",
              *time)};
    }
    if (!is_stationary()) {
      return {Optimality::unknown, fmt::format("the maximum principle is missed by {:.2g} with the "
                                               "multipliers that were found, but no "
                                               "better trajectory was found either",
                                               closest_->gap)};
    }
    if (has_negative_curvature_) {
      return {Optimality::unknown,
              "the maximum principle holds, but there is a direction of negative curvature, "
              "along which no better trajectory was found"};
    }
    return {Optimality::local,
            "the maximum principle holds and no negative curvature was found, which is evidence "
            "and no proof; " +
                (not_convex_
                     ? "better optima may exist, as " + *not_convex_
                     : "the problem is convex, but no dual bound came within the tolerance")};
  }

  OptimalityFindings conclusion() {
    OptimalityFindings findings;
    std::tie(findings.optimality, findings.note) = grounds();
    if (bound_) {
      findings.cost_bound = answer_.sign() * *bound_;
    }
    if (const auto& best = improver_.best()) {
      findings.better_cost = best->examination.judgement.cost;
      findings.better = best->proposal.trajectory;
      // The solver's gain ends the check early, and the conditions may not have been needed.
      if (!closest_) {
        weigh(answer_.examination, best->proposal);
      }
    }
    if (closest_) {
      findings.gap = closest_->gap;
      if (const auto costates =
              compare_costates(closest_->subject, closest_->conditions, given_.trajectory)) {
        findings.costate_error = costates->error;
        findings.note += costates->slip.empty() ? "" : "; " + costates->slip;
      }
    }
    return findings;
  }

  const Problem& problem_;
  const Proposal& given_;
  NormalForm form_;
  std::optional<std::string> not_convex_;
  Subject answer_;
  Improver improver_;
  std::array<Candidate, polish_parts.size()> polished_;
  std::optional<Weighing> closest_; ///< with the smallest gap
  std::optional<double> bound_;     ///< of the minimised cost
  bool has_negative_curvature_ = false;
};

} // namespace

OptimalityFindings check_optimality(const Problem& problem, const Proposal& answer,
                                    const referee::Examination& examination, double tolerance,
                                    const Proposer& propose) {
  const Verdict verdict = examination.judgement.verdict;
  if (verdict == Verdict::infeasible || verdict == Verdict::none) {
    return {};
  }
  return Checker(problem, answer, examination, tolerance, propose).run();
}

} // namespace optimality
} // namespace ocbench
