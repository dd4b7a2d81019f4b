#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "report/findings.hpp"
#include "report/page.hpp"
#include "report/paper_figures.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

/// A longer table of claims under a figure starts folded, so that the next figure stays near.
constexpr std::size_t most_open_claims = 12;

std::string exceptions_html(const ClaimGroup& paper) {
  std::string text;
  for (const ClaimGroup& group : exceptions(paper.claims)) {
    const bool passed = group.claims[0].passed;
    const std::size_t colon = group.name.find(": ");
    text += fmt::format("<details class=finding{}><summary><b class='{}'>{}</b> <i>{}</i>"
                        "<span>{}</span></summary>{}</details>\n",
                        passed ? "" : " open", passed ? "" : "failed", group.name.substr(0, colon),
                        html_text(example_words(group)), html_text(group.name.substr(colon + 2)),
                        html(claims_table(group.claims), "claims"));
  }
  return text;
}

std::string claims_place(const Figure& figure) {
  return table_of(figure.beside.empty() ? figure.place : figure.beside);
}

/// Each run of figures that stand beside one table, and then that table's claims.
std::string figures_html(const ClaimGroup& paper, const std::vector<Figure>& all) {
  std::vector<const Figure*> figures;
  for (const Figure& figure : all) {
    if (figure.paper == paper.name) {
      figures.push_back(&figure);
    }
  }
  const std::vector<ClaimGroup> tables = by_table(paper.claims);
  std::string text;
  std::string drawings;
  for (std::size_t i = 0; i < figures.size(); ++i) {
    drawings += drawing_html(drawing_of(*figures[i]));
    const std::string place = claims_place(*figures[i]);
    const auto table = std::ranges::find(tables, place, &ClaimGroup::name);
    const bool last = i + 1 == figures.size();
    if (!last && (table == tables.end() || claims_place(*figures[i + 1]) == place)) {
      continue;
    }
    text += "<div class=drawings>" + std::exchange(drawings, "") + "</div>\n";
    if (table != tables.end()) {
      text += fmt::format("<details{}><summary>{}: {}</summary>{}</details>\n",
                          table->claims.size() <= most_open_claims ? " open" : "", html_text(place),
                          counted(table->claims.size(), "claim"),
                          html(claims_table(table->claims), "claims"));
    }
  }
  return text;
}

} // namespace

std::string papers_html(const Results& results) {
  if (results.claims.empty()) {
    return note_html(no_claims_words);
  }
  const std::vector<ClaimGroup> papers = by_paper(results.claims);
  std::string text = "<p>" + html_text(claims_tally(results.claims)) + "</p>\n" +
                     html(counts_table("Paper", papers), "solvers") + note_html(counts_words) +
                     note_html(findings_words);
  for (const ClaimGroup& paper : papers) {
    text += fmt::format("<h3 class=paper>{}</h3><p>{}</p>\n{}", html_text(citation_of(paper.name)),
                        html_text(claims_tally(paper.claims)), exceptions_html(paper));
    for (const std::string& words : unchecked_words(results.unchecked, paper.name)) {
      text += note_html(words);
    }
    text += fmt::format("<details class=every><summary>Every claim ({})</summary>{}</details>\n{}",
                        paper.claims.size(), html(claims_table(paper.claims), "claims"),
                        figures_html(paper, results.figures));
  }
  return text;
}

} // namespace ocbench
