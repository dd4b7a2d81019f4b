#pragma once

#include <string_view>
#include <vector>

#include "records/json.hpp"
#include "reproduction/claim.hpp"

namespace ocbench {

/// The names in files: "not-reproduced" and so on.
std::string_view to_text(Finding finding);

/// One claim a line.
Json claims_json(const std::vector<CheckedClaim>& claims);

/// A claim of a results file, or of a paper's file, where it has no `paper` and no measurement.
CheckedClaim read_claim(const JsonReader& json);

} // namespace ocbench
