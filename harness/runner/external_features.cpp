#include "runner/external_features.hpp"

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <sstream>

#include <fmt/format.h>

#include "model/features.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

constexpr std::string_view declaration = "ocbench-takes:";
constexpr std::string_view special_functions_word = "special-functions";
/// How far into a file a declaration is looked for.
constexpr std::streamsize searched_bytes = 8192;

std::string start_of_file(const std::string& path) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(path, error)) {
    return {};
  }
  std::string text(searched_bytes, '\0');
  text.resize(std::ifstream(path, std::ios::binary).read(text.data(), searched_bytes).gcount());
  return text;
}

void opt_in(const std::string& word, const std::string& path, ExternalFeatures& features) {
  if (word == special_functions_word) {
    features.special_functions = true;
    return;
  }
  std::vector<std::string> known{std::string(special_functions_word)};
  for (const FeatureName& name : feature_names) {
    if (name.trait == word) {
      features.takes.*name.flag = true;
      return;
    }
    known.emplace_back(name.trait);
  }
  throw InputError(fmt::format("{}: {} there is no feature '{}'{}", path, declaration,
                               excerpt(word), suggestion(word, known)));
}

} // namespace

std::optional<std::string> ExternalFeatures::refusal(const Problem& problem) const {
  // The request also spells out the guesses and the definitions that nothing uses.
  unsigned contents = contents_of(problem, true);
  for (const Definition& definition : problem.definitions) {
    contents |= definition.value.node().contents;
  }
  Features has = wider_features_of(problem);
  add_features_of(contents, has);
  std::string missing;
  for (const FeatureName& name : feature_names) {
    if (has.*name.flag && !(takes.*name.flag)) {
      missing += fmt::format(" {}", name.trait);
    }
  }
  if ((contents & has_special_function) != 0 && !special_functions) {
    missing += fmt::format(" {}", special_functions_word);
  }
  if (missing.empty()) {
    return std::nullopt;
  }
  return fmt::format("the program has not opted into all that this problem has; if it reads them "
                     "from the request, put the line '# {}{}' at the top of its script",
                     declaration, missing);
}

ExternalFeatures declared_features(const std::vector<std::string>& command) {
  ExternalFeatures features;
  for (const std::string& path : command) {
    std::istringstream lines(start_of_file(path));
    for (std::string line; std::getline(lines, line);) {
      if (const std::size_t found = line.find(declaration); found != std::string::npos) {
        std::replace(line.begin(), line.end(), ',', ' ');
        std::istringstream words(line.substr(found + declaration.size()));
        for (std::string word; words >> word;) {
          opt_in(word, path, features);
        }
      }
    }
  }
  return features;
}

} // namespace ocbench
