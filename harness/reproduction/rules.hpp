#pragma once

#include "reproduction/claim.hpp"

namespace ocbench {

/// A value at round-off level is reproduced if ours is within this share of it.
inline constexpr double round_off_share = 0.25;

/// Judges a measured value by the rules of reference/README.md. The claim in the result states the
/// tolerance, the range and the finding that those rules gave it.
CheckedClaim judge_claim(Claim claim, double measured);

} // namespace ocbench
