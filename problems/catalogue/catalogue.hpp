#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ocbench {

struct CatalogueEntry {
  std::string name;
  std::string collection; ///< its folder: "papers" or "classics"
  std::string_view text;
};

/// The problems embedded in the program: the papers' first, each collection sorted by name.
const std::vector<CatalogueEntry>& catalogue();

} // namespace ocbench
