// The rules of docs/architecture.md on what may include what, within solvers/.
#include <filesystem>
#include <fstream>
#include <map>
#include <set>

#include <gtest/gtest.h>

#include "testing/paths.hpp"

namespace ocbench {
namespace {

using Paths = std::set<std::string>;

/// The project's own headers that each file of the product includes, by their paths from solvers/.
std::map<std::string, Paths> direct_includes() {
  const std::filesystem::path root = testing::source_path("solvers");
  const std::string directive = "#include \"";
  std::map<std::string, Paths> includes;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(root)) {
    const std::string path = entry.path().lexically_relative(root).string();
    if (!path.ends_with("pp") || path.ends_with("_test.cpp")) {
      continue;
    }
    std::ifstream file(entry.path());
    for (std::string line; std::getline(file, line);) {
      if (line.starts_with(directive)) {
        const std::size_t end = line.find('"', directive.size());
        includes[path].insert(line.substr(directive.size(), end - directive.size()));
      }
    }
  }
  return includes;
}

/// Calls `check(file, header)` for every header that a file includes, directly or through others.
template <typename Check>
void for_each_include(Check check) {
  const auto includes = direct_includes();
  ASSERT_GT(includes.size(), 100U);
  for (const auto& [file, direct] : includes) {
    Paths seen;
    std::vector<std::string> waiting(direct.begin(), direct.end());
    while (!waiting.empty()) {
      const std::string header = waiting.back();
      waiting.pop_back();
      if (!seen.insert(header).second) {
        continue;
      }
      check(file, header);
      if (const auto further = includes.find(header); further != includes.end()) {
        waiting.insert(waiting.end(), further->second.begin(), further->second.end());
      }
    }
  }
}

/// "papers/kao" for a file in that folder or below it. Empty for a file that belongs to no family.
std::string family_of(const std::string& path) {
  const bool grouped = path.starts_with("papers/") || path.starts_with("direct/");
  const std::size_t end = path.find('/', path.find('/') + 1);
  return grouped && end != std::string::npos ? path.substr(0, end) : "";
}

TEST(Layout, APublishedMethodIncludesNoExtension) {
  int checked = 0;
  for_each_include([&](const std::string& file, const std::string& header) {
    if (file.find("/published/") != std::string::npos) {
      ++checked;
      EXPECT_EQ(header.find("/extensions/"), std::string::npos) << file << " includes " << header;
    }
  });
  EXPECT_GT(checked, 0);
}

TEST(Layout, OnlyTheRegistryIncludesAFamilyFromOutside) {
  const std::map<std::string, std::string> shared{{"papers/kao", "papers/restoration"},
                                                  {"papers/miele", "papers/restoration"},
                                                  {"direct/riccati", "direct/transcription"},
                                                  {"direct/ipopt", "direct/transcription"}};
  for_each_include([&](const std::string& file, const std::string& header) {
    const std::string own = family_of(file);
    const std::string other = family_of(header);
    EXPECT_TRUE(other.empty() || other == own || file == "registry.cpp" ||
                (shared.contains(own) && shared.at(own) == other))
        << file << " includes " << header;
  });
}

} // namespace
} // namespace ocbench
