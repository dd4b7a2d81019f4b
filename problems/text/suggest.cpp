#include "text/suggest.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// Only the start of a word is compared, which keeps the work small whatever a file holds.
std::u32string comparable(std::string_view word) {
  std::u32string characters = to_characters(word.substr(0, 64));
  std::transform(characters.begin(), characters.end(), characters.begin(), plain_form);
  return to_characters(lower_case(to_utf8(characters)));
}

/// The insertions, deletions, changes and swaps of neighbours that turn one word into another.
int edit_distance(const std::u32string& a, const std::u32string& b) {
  std::vector<int> older(b.size() + 1);
  std::vector<int> previous(b.size() + 1);
  std::vector<int> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = static_cast<int>(i);
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const int change = a[i - 1] == b[j - 1] ? 0 : 1;
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + change});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

/// Smaller is nearer. A word cut short ("tol" for "tolerance") counts as one slip.
std::tuple<int, int, int> remoteness(const std::u32string& word, const std::u32string& other) {
  const int distance = edit_distance(word, other);
  const auto shared = static_cast<int>(
      std::mismatch(word.begin(), word.end(), other.begin(), other.end()).first - word.begin());
  const bool cut_short = word.size() >= 3 && other.starts_with(word);
  return {cut_short ? std::min(distance, 1) : distance, distance, -shared};
}

} // namespace

const std::string* nearest_word(std::string_view word, const std::vector<std::string>& known) {
  const std::u32string typed = comparable(word);
  const std::string* nearest = nullptr;
  std::tuple<int, int, int> least;
  for (const std::string& candidate : known) {
    const auto distance = remoteness(typed, comparable(candidate));
    if (nearest == nullptr || distance < least) {
      nearest = &candidate;
      least = distance;
    }
  }
  return nearest;
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  const std::string* nearest = nearest_word(word, known);
  return nearest == nullptr ? "" : "; did you mean '" + excerpt(*nearest) + "'?";
}

} // namespace ocbench
