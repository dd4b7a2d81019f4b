#pragma once

#include <string>
#include <vector>

#include "reproduction/claim.hpp"

namespace ocbench {

/// What reference/papers/NAME.json says that a paper prints.
struct Paper {
  std::string name;
  std::string citation;
  std::vector<Claim> claims;
  std::vector<UncheckedCells> unchecked;
};

std::vector<std::string> paper_names();

/// Each throws InputError: for an unknown name, and for a claim that could not be checked.
Paper built_in_paper(const std::string& name);
Paper parse_paper(std::string_view text, const std::string& origin);

} // namespace ocbench
