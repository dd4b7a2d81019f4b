#include "catalogue/catalogue.hpp"

#include <algorithm>
#include <tuple>

#include <ocbench/error.hpp>

#include "text/embedded.hpp"

namespace ocbench {

const EmbeddedFiles& catalogue_files(); // written by the build

const std::vector<CatalogueEntry>& catalogue() {
  static const std::vector<CatalogueEntry> entries = [] {
    std::vector<CatalogueEntry> result;
    for (const EmbeddedFile& file : catalogue_files()) {
      if (!file.path.ends_with(".toml")) {
        continue;
      }
      const std::size_t slash = file.path.rfind('/');
      const std::string_view name = file.path.substr(slash + 1);
      result.push_back({std::string(name.substr(0, name.rfind('.'))),
                        std::string(file.path.substr(0, slash)), file.text});
    }
    const auto rank = [](const CatalogueEntry& entry) {
      return std::tuple(entry.collection != "papers", entry.collection, entry.name);
    };
    std::sort(result.begin(), result.end(),
              [&](const CatalogueEntry& a, const CatalogueEntry& b) { return rank(a) < rank(b); });
    return result;
  }();
  return entries;
}

std::string_view catalogue_data(const std::string& collection, const std::string& path) {
  const std::string wanted = collection + "/" + path;
  for (const EmbeddedFile& file : catalogue_files()) {
    if (file.path == wanted) {
      return file.text;
    }
  }
  throw InputError("the catalogue has no file " + wanted);
}

} // namespace ocbench
