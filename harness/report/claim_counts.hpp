#pragma once

#include <string>
#include <vector>

#include "reproduction/claim.hpp"

namespace ocbench {

struct ClaimCounts {
  /// Distinct printed values and statements. The next four, with those that failed, add up to it.
  int distinct = 0;
  int reproduced = 0;
  int wrong = 0;
  int garbled = 0;
  int not_reproduced = 0;

  int bettered = 0; ///< among those not reproduced
  int on_file = 0;  ///< among the distinct ones
  int errata = 0;   ///< the authors' errors, each once, however many values it makes wrong
  int repeats = 0;
  int own = 0;
  int failed = 0; ///< of all claims, also repeats and our own checks
};

ClaimCounts count_claims(const std::vector<CheckedClaim>& claims);

/// "37 of 40 distinct printed values and statements reproduced."
std::string claims_headline(const std::vector<CheckedClaim>& claims);

/// All the counts, in a few sentences.
std::string claims_tally(const std::vector<CheckedClaim>& claims);

} // namespace ocbench
