#include "reproduction/rules.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include <ocbench/problem.hpp>

namespace ocbench {
namespace {

struct Range {
  double low;
  double high;

  bool contains(double value) const { return value >= low && value <= high; }
};

/// The measured values that agree with a stated number.
Range agreeing(const Claim& claim, double stated) {
  if (claim.caveat == Caveat::truncated) {
    return stated < 0 ? Range{stated - claim.tolerance, stated}
                      : Range{stated, stated + claim.tolerance};
  }
  return {claim.comparison == Comparison::at_most ? -infinity : stated - claim.tolerance,
          claim.comparison == Comparison::at_least ? infinity : stated + claim.tolerance};
}

void apply_round_off_rule(Claim& claim, double level, double measured) {
  const double stated = claim.corrected.value_or(claim.printed.value_or(0));
  claim.tolerance = round_off_share * std::abs(stated);
  if (claim.corrected || agreeing(claim, stated).contains(measured)) {
    return;
  }
  claim.finding = Finding::not_reproduced;
  claim.at_least = -level;
  claim.at_most = level;
  if (claim.reason.empty()) {
    claim.reason = fmt::format("Both numbers are round-off, and they differ by more than {}%.",
                               100 * round_off_share);
  }
}

/// Makes the range take in the printed value, so that coming closer to the paper cannot fail.
void widen_to_printed(Claim& claim, double printed) {
  const Range range = agreeing(claim, printed);
  const auto finite = [](double end) {
    return std::isfinite(end) ? std::optional(end) : std::nullopt;
  };
  claim.at_least = finite(std::min(claim.at_least.value_or(-infinity), range.low));
  claim.at_most = finite(std::max(claim.at_most.value_or(infinity), range.high));
}

bool holds(const Claim& claim, double measured) {
  if (claim.finding == Finding::not_reproduced) {
    return Range{claim.at_least.value_or(-infinity), claim.at_most.value_or(infinity)}.contains(
        measured);
  }
  const bool as_printed = claim.printed && agreeing(claim, *claim.printed).contains(measured);
  if (claim.corrected) {
    return agreeing(claim, *claim.corrected).contains(measured) && !as_printed;
  }
  return as_printed && claim.finding == Finding::reproduced;
}

} // namespace

CheckedClaim judge_claim(Claim claim, double measured) {
  if (!std::isfinite(measured)) {
    return {.claim = std::move(claim), .error = fmt::format("the measured value is {}", measured)};
  }
  if (claim.round_off) {
    apply_round_off_rule(claim, *claim.round_off, measured);
  }
  if (claim.finding == Finding::not_reproduced && claim.printed) {
    widen_to_printed(claim, *claim.printed);
  }
  const bool passed = holds(claim, measured);
  return {std::move(claim), measured, passed};
}

} // namespace ocbench
