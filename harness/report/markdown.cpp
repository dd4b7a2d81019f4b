#include <fmt/format.h>

#include "report/contents.hpp"
#include "report/findings.hpp"
#include "report/formats.hpp"
#include "report/tables.hpp"
#include "report/two_rankings.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

std::string prose(const std::string& words) { return markdown_text(words) + "\n\n"; }

std::string unsolved_markdown(const Standings& standings) {
  TextTable table{{"Solver", "Problem", "What happened"}};
  for (const Record& run : standings.results().runs) {
    if (!standings.solved(run)) {
      table.rows.push_back({run.solver, run.problem, shortened(outcome_words(run), 300)});
    }
  }
  return table.rows.empty() ? "" : "## Pairs that are not solved\n\n" + markdown(table) + "\n";
}

std::string rankings_markdown(const TwoRankings& rankings) {
  return "## " + prose(two_rankings_title) + prose(two_rankings_words(rankings)) +
         markdown(gains_table(rankings)) + "\n" + prose(gains_note) +
         markdown(rankings_table(rankings)) + "\n" + prose(rankings_note(rankings));
}

std::string papers_markdown(const Results& results) {
  if (results.claims.empty()) {
    return prose(no_claims_words);
  }
  const std::vector<ClaimGroup> papers = by_paper(results.claims);
  std::string text = prose(claims_tally(results.claims)) + markdown(counts_table("Paper", papers)) +
                     "\n" + prose(counts_words) + "### How to read the claims\n\n" +
                     prose(findings_words);
  for (const ClaimGroup& paper : papers) {
    text += "### " + prose(citation_of(paper.name)) + prose(claims_tally(paper.claims));
    for (const ClaimGroup& group : exceptions(paper.claims)) {
      text += prose(fmt::format("{} ({})", group.name, example_words(group)));
    }
    for (const std::string& words : unchecked_words(results.unchecked, paper.name)) {
      text += prose(words);
    }
    text += markdown(claims_table(paper.claims)) + "\n";
  }
  return text;
}

} // namespace

std::string markdown_report(const std::vector<Standings>& files) {
  const Standings& standings = files.front();
  // tools/headline copies the title and some sections, by their headings, into the README.
  std::string text = "# " + prose(scope_words(standings));
  text += "## Which solver to use\n\n" +
          prose(tally_words(standings) + " " + winner_words(standings)) +
          markdown(advice_table(standings)) + "\n" + prose(advice_note(files));
  if (const auto rankings = two_rankings(files)) {
    text += rankings_markdown(*rankings);
  }
  text += "## Every solver on every problem\n\n" + prose(legend_words());
  for (const Standings& each : files) {
    text += markdown(matrix_table(each)) + "\n";
  }
  text += "## Each solver's record\n\n" + markdown(solvers_table(files)) + "\n" +
          prose(solvers_words(files));
  text += unsolved_markdown(standings);
  text += "## What the papers print\n\n" + papers_markdown(results_with_claims(files));
  text += "## Machine, versions and settings\n";
  for (const Standings& each : files) {
    text += "\n" + markdown(provenance_table(each.results()));
  }
  return text;
}

} // namespace ocbench
