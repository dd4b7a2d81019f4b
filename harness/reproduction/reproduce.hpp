#pragma once

#include <string>
#include <vector>

#include "reproduction/claim.hpp"

namespace ocbench {

class Experiments;

/// Checks what the named papers print, or all of them if there are no names, by running the
/// solvers. `places` keeps only the claims at those tables, figures or whole places. Throws
/// InputError for a name or a place that is unknown.
std::vector<CheckedClaim> reproduce(const std::vector<std::string>& papers,
                                    const std::vector<std::string>& places = {});

/// Measures one claim and judges it by the rules of reference/README.md.
CheckedClaim check(const Claim& claim, Experiments& experiments);

/// The table, figure or section: the claim's place up to its first comma.
std::string table_of(const Claim& claim);

} // namespace ocbench
