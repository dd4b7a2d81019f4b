#pragma once

#include <string>
#include <vector>

#include "report/text_table.hpp"
#include "reproduction/claim.hpp"

namespace ocbench {

inline constexpr const char* findings_words =
    "Each figure is measured by running the paper's method as the paper ran it. For an erratum we "
    "measure the corrected value and not the printed one. Where a figure is not reproduced, the "
    "weaker claim that is shown holds.";
inline constexpr const char* no_claims_words =
    "These results hold no checks of the papers. Add them with ocbench run --claims, or see them "
    "with ocbench reproduce.";

/// Claims that have something in common, and its name.
struct ClaimGroup {
  std::string name;
  std::vector<CheckedClaim> claims;
};

std::vector<ClaimGroup> by_paper(const std::vector<CheckedClaim>& claims);

/// Those that a reader must know of: the failed, then errata and those not reproduced, with one
/// group for each reason.
std::vector<ClaimGroup> exceptions(const std::vector<CheckedClaim>& claims);

/// "Table 5, cycle 2, cost: printed 1.2, measured 1.3; and 3 more"
std::string example_words(const ClaimGroup& group);

/// The author and title, or just the name of a paper that this program does not know.
std::string citation_of(const std::string& paper);

/// "40 claims: 37 reproduced, 2 errata, 1 FAILED."
std::string claims_tally(const std::vector<CheckedClaim>& claims);

/// Each printed figure beside ours.
TextTable claims_table(const std::vector<CheckedClaim>& claims);

/// What `reproduce` prints: a line for each table and the exceptions, or else every claim.
std::string findings_text(const std::vector<CheckedClaim>& claims, bool every_claim);

} // namespace ocbench
