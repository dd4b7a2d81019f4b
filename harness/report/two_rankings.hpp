#pragma once

#include <optional>
#include <string>
#include <vector>

#include "report/standings.hpp"
#include "report/text_table.hpp"

namespace ocbench {

/// The same benchmark run twice: with the papers' methods as published, and with our extensions.
struct TwoRankings {
  const Standings& published;
  const Standings& extended;
};

/// The first file and its counterpart at the same tolerance, if there is one.
std::optional<TwoRankings> two_rankings(const std::vector<Standings>& files);

/// What stands under the advice: its rules, and the cautions that no second ranking gives.
std::string advice_note(const std::vector<Standings>& files);

inline constexpr const char* two_rankings_title = "As published, and with our extensions";

/// How many pairs the papers' solvers solve either way.
std::string two_rankings_words(const TwoRankings& rankings);

/// Each solver's share solved, time and rank, twice, and what the columns mean.
TextTable rankings_table(const TwoRankings& rankings);
std::string rankings_note(const TwoRankings& rankings);

/// What each family's extensions gain and lose, and what the columns mean.
TextTable gains_table(const TwoRankings& rankings);
inline constexpr const char* gains_note =
    "Pairs are those that a family supports. Lost: solved as published, but not with our "
    "extensions. Speed-up: the geometric mean over the pairs that are solved both ways; below 1 "
    "the extensions cost time.";

} // namespace ocbench
