#include <fmt/core.h>

#include "report/contents.hpp"
#include "report/findings.hpp"
#include "report/formats.hpp"
#include "report/marks.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

std::string prose(const std::string& words) { return markdown_text(words) + "\n\n"; }

TextTable matrix_table(const Standings& standings) {
  TextTable table{standings.problems()};
  table.headings.insert(table.headings.begin(),
                        "At " + error_figure(standings.results().settings.tolerance));
  for (const Standing& standing : standings.ranking()) {
    TextTable::Row& row = table.rows.emplace_back(1, standing.solver);
    for (const std::string& problem : standings.problems()) {
      const Record* run = standings.find(standing.solver, problem);
      row.push_back(run != nullptr ? mark_of(*run).sign + footnotes_of(*run) : "");
    }
  }
  return table;
}

std::string legend_words() {
  std::string words;
  for (const Mark& mark : all_marks()) {
    words += fmt::format("{} {}; ", mark.sign, mark.name);
  }
  return words + fmt::format("r: {}; a: {}.", reformulated_words, active_set_words);
}

std::string unsolved_markdown(const Standings& standings) {
  TextTable table{{"Solver", "Problem", "What happened"}};
  for (const Record& run : standings.results().runs) {
    if (!standings.solved(run)) {
      table.rows.push_back({run.solver, run.problem, shortened(outcome_words(run), 300)});
    }
  }
  return table.rows.empty() ? "" : "## Pairs that are not solved\n\n" + markdown(table) + "\n";
}

std::string papers_markdown(const std::vector<CheckedClaim>& claims) {
  std::string text = prose(claims.empty() ? no_claims_words : findings_words);
  for (const ClaimGroup& paper : by_paper(claims)) {
    text += "### " + prose(citation_of(paper.name)) + prose(claims_tally(paper.claims));
    for (const ClaimGroup& group : exceptions(paper.claims)) {
      text += prose(fmt::format("{} ({})", group.name, example_words(group)));
    }
    text += markdown(claims_table(paper.claims)) + "\n";
  }
  return text;
}

} // namespace

std::string markdown_report(const std::vector<Standings>& tolerances) {
  const Standings& standings = tolerances.front();
  // tools/headline copies the title and the first section into the README.
  std::string text = "# " + prose(scope_words(standings));
  text += "## Which solver to use\n\n" +
          prose(tally_words(standings) + " " + winner_words(standings)) +
          markdown(advice_table(standings)) + "\n" + prose(rules_words(standings));
  text += "## Every solver on every problem\n\n" + prose(legend_words());
  for (const Standings& each : tolerances) {
    text += markdown(matrix_table(each)) + "\n";
  }
  text += "## Each solver's record\n\n" + markdown(solvers_table(tolerances)) + "\n" +
          prose(solvers_words(tolerances));
  text += unsolved_markdown(standings);
  text += "## What the papers print\n\n" + papers_markdown(claims_of(tolerances));
  text += "## Machine, versions and settings\n";
  for (const Standings& each : tolerances) {
    text += "\n" + markdown(provenance_table(each.results()));
  }
  return text;
}

} // namespace ocbench
