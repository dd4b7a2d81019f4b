#include "text/suggest.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>
#include <utility>

#include "text/unicode.hpp"

namespace ocbench {
namespace {

constexpr std::size_t most_listed = 8;

/// Only the start of a word is compared, which keeps the work small whatever a file holds.
std::u32string comparable(std::string_view word) {
  std::u32string characters = to_characters(word.substr(0, 64));
  // Dashes would make all options alike.
  characters.erase(0, characters.find_first_not_of(U'-'));
  std::transform(characters.begin(), characters.end(), characters.begin(), plain_form);
  return to_characters(lower_case(to_utf8(characters)));
}

/// The insertions, deletions, changes and swaps of neighbours that turn `a` into each start of `b`,
/// from the empty one to the whole.
std::vector<int> edit_distances(const std::u32string& a, const std::u32string& b) {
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
  return row;
}

/// How far a known word is from what was typed.
struct Remoteness {
  bool unlike;                     ///< too far for a slip of the hand or the memory
  std::tuple<int, int, int> slips; ///< smaller is nearer
};

/// Cutting a word short ("tol" for "tolerance") counts as one slip.
Remoteness remoteness(const std::u32string& word, const std::u32string& other) {
  const std::vector<int> distances = edit_distances(word, other);
  const int whole = distances.back();
  const int to_a_start = *std::min_element(distances.begin(), distances.end());
  const auto shared = static_cast<int>(
      std::mismatch(word.begin(), word.end(), other.begin(), other.end()).first - word.begin());
  const bool cut_short = word.size() >= 3 && 5 * to_a_start <= std::ssize(word);
  const bool inside = std::min(word.size(), other.size()) >= 3 &&
                      (other.find(word) != other.npos || word.find(other) != word.npos);
  const bool close = 2 * whole <= std::max(std::ssize(word), std::ssize(other)) + 1;
  return {!cut_short && !inside && !close,
          {cut_short ? std::min(whole, to_a_start + 1) : whole, whole, -shared}};
}

using Ranking = std::vector<std::pair<Remoteness, const std::string*>>;

/// The nearest first.
Ranking ranked(std::string_view word, const std::vector<std::string>& known) {
  const std::u32string typed = comparable(word);
  Ranking ranking;
  for (const std::string& candidate : known) {
    ranking.emplace_back(remoteness(typed, comparable(candidate)), &candidate);
  }
  std::sort(ranking.begin(), ranking.end(), [](const auto& a, const auto& b) {
    return std::tie(a.first.unlike, a.first.slips, a.second) <
           std::tie(b.first.unlike, b.first.slips, b.second);
  });
  return ranking;
}

} // namespace

const std::string* nearest_word(std::string_view word, const std::vector<std::string>& known) {
  return known.empty() ? nullptr : ranked(word, known)[0].second;
}

std::string did_you_mean(std::string_view word, const std::vector<std::string>& known) {
  const Ranking ranking = ranked(word, known);
  return ranking.empty() || ranking[0].first.unlike
             ? ""
             : "; did you mean '" + excerpt(*ranking[0].second) + "'?";
}

std::string suggestion(std::string_view word, const std::vector<std::string>& known) {
  std::string words = did_you_mean(word, known);
  if (!words.empty() || known.empty()) {
    return words;
  }
  const Ranking ranking = ranked(word, known);
  words = known.size() > most_listed ? "; the nearest are " : "; the choices are ";
  for (std::size_t i = 0; i < std::min(known.size(), most_listed); ++i) {
    words += (i == 0 ? "'" : ", '") + excerpt(*ranking[i].second) + "'";
  }
  return words;
}

} // namespace ocbench
