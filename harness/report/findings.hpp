#pragma once

#include <string>
#include <vector>

#include "report/claim_counts.hpp"
#include "report/text_table.hpp"
#include "reproduction/reproduce.hpp"

namespace ocbench {

inline constexpr const char* findings_words =
    "Each number is measured by running the paper's method as the paper ran it. Where the paper "
    "is wrong, we measure the corrected value and not the printed one. Where we do not get the "
    "printed number, \"Allowed\" is the range that ours must stay in, so that a change is noticed.";
inline constexpr const char* counts_words =
    "Wrong: an erratum of the paper. Garbled: our scan of the paper seems to be at fault. Differs: "
    "not reproduced. Repeats: a quantity that is already counted. Own: our checks of the method, "
    "which the paper does not print.";
inline constexpr const char* no_claims_words =
    "These results hold no checks of the papers. Add them with ocbench run --claims, or see them "
    "with ocbench reproduce.";

/// Claims that have something in common, and its name.
struct ClaimGroup {
  std::string name;
  std::vector<CheckedClaim> claims;
};

std::vector<ClaimGroup> by_paper(const std::vector<CheckedClaim>& claims);
std::vector<ClaimGroup> by_table(const std::vector<CheckedClaim>& claims);

/// Those that a reader must know of: the failed, then errata and those not reproduced, with one
/// group for each reason.
std::vector<ClaimGroup> exceptions(const std::vector<CheckedClaim>& claims);

/// "Table 5, cycle 2, cost: printed 1.2, measured 1.3; and 3 more"
std::string example_words(const ClaimGroup& group);

/// The author and title, or just the name of a paper that this program does not know.
std::string citation_of(const std::string& paper);

/// A row of counts for each group. `counts_words` explains the columns.
TextTable counts_table(const std::string& heading, const std::vector<ClaimGroup>& groups);

/// A sentence for each of the paper's entries.
std::vector<std::string> unchecked_words(const std::vector<UncheckedCells>& unchecked,
                                         const std::string& paper);

/// Each printed number beside ours.
TextTable claims_table(const std::vector<CheckedClaim>& claims);

/// What `reproduce` prints: a line for each table and the exceptions, or else every claim.
std::string findings_text(const Reproduction& reproduction, bool every_claim);

} // namespace ocbench
