#pragma once

#include <string>
#include <vector>

#include "reproduction/claim.hpp"
#include "reproduction/figure.hpp"

namespace ocbench {

class Experiments;

struct ReproductionRequest {
  std::vector<std::string> papers; ///< all of them if empty
  std::vector<std::string> places; ///< tables, figures or whole places; all of them if empty
  bool slow = false;               ///< measure the slow claims too
  bool figures = false;
};

struct Reproduction {
  std::vector<CheckedClaim> claims;
  std::vector<UncheckedCells> unchecked;
  std::vector<Figure> figures;
};

/// Checks what the papers print, by running the solvers. Throws InputError for a paper or a place
/// that is unknown.
Reproduction reproduce(const ReproductionRequest& request);

/// Measures one claim and judges it. Without `slow`, a slow claim is judged by its result on file.
CheckedClaim check(const Claim& claim, Experiments& experiments, bool slow = false);

} // namespace ocbench
