#pragma once

#include <string_view>
#include <vector>

#include "records/json.hpp"
#include "reproduction/claim.hpp"

namespace ocbench {

/// The names in files: "not-reproduced" and so on.
std::string_view to_text(Finding finding);
std::string_view to_text(ClaimKind kind);
std::string_view to_text(Caveat caveat);

/// One claim a line.
Json claims_json(const std::vector<CheckedClaim>& claims);

/// A claim of a results file, or of a paper's file, where it has no `paper` and no measurement.
CheckedClaim read_claim(const JsonReader& json);

Json unchecked_json(const std::vector<UncheckedCells>& unchecked);
UncheckedCells read_unchecked(const JsonReader& json);

} // namespace ocbench
