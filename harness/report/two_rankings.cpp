#include "report/two_rankings.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "comparison/settings.hpp"
#include "records/papers.hpp"
#include "report/contents.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

/// A family is named after its paper.
bool is_from_a_paper(const std::string& family) {
  static const std::vector<std::string> papers = paper_names();
  return std::ranges::count(papers, family) > 0;
}

/// Counts over the pairs that both files have.
struct FamilyGain {
  int pairs = 0;
  int published = 0;
  int extended = 0;
  int lost = 0;
  int published_reformulated = 0; ///< among the solved pairs
  int extended_reformulated = 0;
  double log_speed_ups = 0;
  std::set<std::string> extensions;
};

/// The papers' families, and any other in which an extension acted.
std::map<std::string, FamilyGain> family_gains(const TwoRankings& rankings) {
  std::map<std::string, FamilyGain> gains;
  for (const Record& extended : rankings.extended.results().runs) {
    const Record* published = rankings.published.find(extended.solver, extended.problem);
    if (published == nullptr ||
        (extended.status == Status::unsupported && published->status == Status::unsupported)) {
      continue;
    }
    FamilyGain& gain = gains[extended.family];
    const bool before = rankings.published.solved(*published);
    const bool after = rankings.extended.solved(extended);
    ++gain.pairs;
    gain.published += before;
    gain.extended += after;
    gain.published_reformulated += before && !published->reformulations.empty();
    gain.extended_reformulated += after && !extended.reformulations.empty();
    gain.lost += before && !after;
    if (before && after) {
      gain.log_speed_ups += std::log(rankings.published.charged_seconds(*published) /
                                     rankings.extended.charged_seconds(extended));
    }
    gain.extensions.insert(extended.extensions.begin(), extended.extensions.end());
  }
  std::erase_if(gains, [](const auto& entry) {
    return !is_from_a_paper(entry.first) && entry.second.extensions.empty();
  });
  return gains;
}

/// The two runs may have met the machine at different speeds, which their yardsticks measure.
std::string speed_up_words(const TwoRankings& rankings, const FamilyGain& gain) {
  const int pairs = gain.published - gain.lost;
  if (pairs == 0 || rankings.published.by_cpu_time() != rankings.extended.by_cpu_time()) {
    return "-";
  }
  const Results& published = rankings.published.results();
  const Results& extended = rankings.extended.results();
  double ratio = std::exp(gain.log_speed_ups / pairs);
  if (published.yardstick_seconds && extended.yardstick_seconds) {
    ratio *= *extended.yardstick_seconds / *published.yardstick_seconds;
  }
  const double noise = std::max(published.yardstick_spread, extended.yardstick_spread).value_or(0);
  const double spread = std::clamp(noise / std::sqrt(pairs), least_spread, most_spread);
  return std::min(ratio, 1 / ratio) >= 1 - spread ? "tie" : fmt::format("{:.1f}", ratio);
}

void add_standing(TextTable::Row& row, const Standings& standings, const std::string& solver) {
  const Standing* standing = standings.standing_of(solver);
  if (standing == nullptr) {
    row.insert(row.end(), 3, "-");
    return;
  }
  row.insert(row.end(), {share_words(*standing), bare_time_words(*standing),
                         fmt::format("{}{}", standing->tied ? "=" : "", standing->rank)});
}

/// In the order of the extended ranking, and then those that ran only as published.
std::vector<Standing> all_solvers(const TwoRankings& rankings) {
  std::vector<Standing> solvers = rankings.extended.ranking();
  std::ranges::copy_if(
      rankings.published.ranking(), std::back_inserter(solvers),
      [&](const Standing& each) { return rankings.extended.standing_of(each.solver) == nullptr; });
  return solvers;
}

} // namespace

std::optional<TwoRankings> two_rankings(const std::vector<Standings>& files) {
  const RunSettings& first = files.front().results().settings;
  for (const Standings& other : files) {
    const RunSettings& settings = other.results().settings;
    if (settings.tolerance == first.tolerance && settings.published != first.published) {
      return first.published ? TwoRankings{files.front(), other}
                             : TwoRankings{other, files.front()};
    }
  }
  return {};
}

std::string advice_note(const std::vector<Standings>& files) {
  const Standings& first = files.front();
  return two_rankings(files) ? rules_words(first)
                             : join_sentences({rules_words(first), reformulation_words(first),
                                               shared_restoration_words(first)});
}

std::string two_rankings_words(const TwoRankings& rankings) {
  FamilyGain all;
  for (const auto& [family, gain] : family_gains(rankings)) {
    all.pairs += gain.pairs;
    all.published += gain.published;
    all.extended += gain.extended;
    all.published_reformulated += gain.published_reformulated;
    all.extended_reformulated += gain.extended_reformulated;
  }
  const auto false_successes = [](const Standings& standings) {
    return std::ranges::count_if(standings.results().runs, &Record::false_success);
  };
  return fmt::format(
      "Of the {} that they support, the papers' solvers solve {} as published and {} with our "
      "extensions. In {} and {} of those, the problem was reformulated for the solver. False "
      "successes: {} as published, and {} with our extensions.",
      counted(all.pairs, "pair"), all.published, all.extended, all.published_reformulated,
      all.extended_reformulated, false_successes(rankings.published),
      false_successes(rankings.extended));
}

TextTable rankings_table(const TwoRankings& rankings) {
  TextTable table{{"Solver", "As published", "Time", "Rank", "With extensions", "Time", "Rank"},
                  "lrrrrrr"};
  for (const Standing& standing : all_solvers(rankings)) {
    TextTable::Row& row = table.rows.emplace_back(1, standing.solver);
    add_standing(row, rankings.published, standing.solver);
    add_standing(row, rankings.extended, standing.solver);
  }
  return table;
}

std::string rankings_note(const TwoRankings& rankings) {
  std::vector<std::string> others;
  for (const Standing& standing : all_solvers(rankings)) {
    if (!is_from_a_paper(standing.family)) {
      others.push_back(standing.solver);
    }
  }
  std::vector<std::string> sentences{
      "As published, a paper's method runs with nothing that we added inside it; mesh refinement "
      "and reformulations stay. Each side gives the problems solved, the mean time with failures "
      "charged, and the rank, with = for a tie."};
  if (!others.empty()) {
    sentences.push_back(fmt::format("Not from the papers: {}.", join(others)));
  }
  sentences.push_back(shared_restoration_words(rankings.extended));
  sentences.push_back(external_words(rankings.extended));
  RunSettings settings = rankings.published.results().settings;
  settings.published = false;
  if (const auto other = settings_difference(settings, rankings.extended.results().settings)) {
    sentences.push_back(fmt::format("The two runs also differ in their settings: {}.", *other));
  }
  return join_sentences(sentences);
}

TextTable gains_table(const TwoRankings& rankings) {
  TextTable table{{"Family", "Pairs", "As published", "With extensions", "Lost", "Speed-up",
                   "Extensions that acted"},
                  "lrrrrrp"};
  for (const auto& [family, gain] : family_gains(rankings)) {
    table.rows.push_back({family, std::to_string(gain.pairs), std::to_string(gain.published),
                          std::to_string(gain.extended), std::to_string(gain.lost),
                          speed_up_words(rankings, gain),
                          join({gain.extensions.begin(), gain.extensions.end()})});
  }
  return table;
}

} // namespace ocbench
