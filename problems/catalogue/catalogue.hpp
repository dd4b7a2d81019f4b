#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace ocbench {

struct CatalogueEntry {
  std::string name;
  std::string collection; ///< its folder, such as "papers" or "aerospace"
  std::string_view text;
};

/// The problems embedded in the program: the papers' first, each collection sorted by name.
const std::vector<CatalogueEntry>& catalogue();

/// The text of a table's or the measurements' file in a collection's folder. Throws InputError.
std::string_view catalogue_data(const std::string& collection, const std::string& path);

} // namespace ocbench
