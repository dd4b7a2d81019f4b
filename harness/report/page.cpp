#include "report/page.hpp"

#include <fmt/core.h>

#include "report/assets.hpp"
#include "report/contents.hpp"
#include "report/findings.hpp"
#include "report/formats.hpp"
#include "report/words.hpp"

namespace ocbench {

namespace {

/// Leaves a margin below 5 MB, since the last run with plots may overstep it.
constexpr std::size_t most_page_bytes = 4'600'000;

std::string note(const std::string& words) {
  return "<p class=note>" + html_text(words) + "</p>\n";
}

std::string advice_html(const Standings& standings) {
  return fmt::format("<p class=lead>{}</p><p>{}</p>\n{}{}", html_text(winner_words(standings)),
                     html_text(tally_words(standings)), html(advice_table(standings), "advice"),
                     note(rules_words(standings)));
}

std::string paper_html(const ClaimGroup& paper) {
  std::string text = fmt::format("<h3>{}</h3><p>{}</p>\n", html_text(citation_of(paper.name)),
                                 html_text(claims_tally(paper.claims)));
  for (const ClaimGroup& group : exceptions(paper.claims)) {
    const bool passed = group.claims[0].passed;
    const std::size_t colon = group.name.find(": ");
    text += fmt::format("<details class=finding{}><summary><b class='{}'>{}</b> <i>{}</i>"
                        "<span>{}</span></summary>{}</details>\n",
                        passed ? "" : " open", passed ? "" : "failed", group.name.substr(0, colon),
                        html_text(example_words(group)), html_text(group.name.substr(colon + 2)),
                        html(claims_table(group.claims), "claims"));
  }
  return text + fmt::format("<details><summary>Every printed figure beside ours ({})</summary>{}"
                            "</details>\n",
                            paper.claims.size(), html(claims_table(paper.claims), "claims"));
}

std::string papers_html(const std::vector<CheckedClaim>& claims) {
  std::string text = note(claims.empty() ? no_claims_words : findings_words);
  for (const ClaimGroup& paper : by_paper(claims)) {
    text += paper_html(paper);
  }
  return text;
}

std::string provenance_html(const std::vector<Standings>& tolerances) {
  std::string text = html(provenance_table(tolerances.front().results()), "facts");
  for (std::size_t i = 1; i < tolerances.size(); ++i) {
    const Results& results = tolerances[i].results();
    text += fmt::format("<details><summary>At tolerance {}</summary>{}</details>\n",
                        error_figure(results.settings.tolerance),
                        html(provenance_table(results), "facts"));
  }
  return text;
}

struct Section {
  const char* id;
  const char* link;
  const char* title;
  std::string content;
};

} // namespace

std::string html_page(const std::string& title, const std::string& body, bool with_script) {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n"
      "<meta name=viewport content='width=device-width, initial-scale=1'>\n"
      "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; img-src data:; "
      "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
      "<link rel=icon href='data:,'><title>{} · ocbench</title>\n<style>\n{}{}</style></head>\n"
      "<body>\n{}\n{}</body></html>\n",
      html_text(title), report_asset("chart.css"), report_asset("page.css"), body,
      with_script ? fmt::format("<script>\n{}</script>", report_asset("page.js")) : "");
}

std::string html_report(const std::vector<Standings>& tolerances) {
  const Standings& standings = tolerances.front();
  std::vector<Section> sections{
      {"advice", "Advice", "Which solver to use", advice_html(standings)},
      {"matrix", "Matrix", "Every solver on every problem",
       note("The referee's verdict and the time, with solvers in rank order beside the number that "
            "they solve. A cell opens its run.")},
      {"solvers", "Solvers", "Each solver's record",
       html(solvers_table(tolerances), "solvers") + note(solvers_words(tolerances))},
      {"profiles", "Profiles", "Speed and accuracy", profiles_html(tolerances)},
      {"papers", "Papers", "What the papers print", papers_html(claims_of(tolerances))},
      {"machine", "Machine", "Machine, versions and settings", provenance_html(tolerances)}};
  std::size_t room = most_page_bytes;
  for (const Section& section : sections) {
    room -= std::min(room, section.content.size());
  }
  sections[1].content += matrix_html(tolerances, room);
  std::string links;
  std::string main;
  for (const Section& section : sections) {
    links += fmt::format("<a href=#{}>{}</a>", section.id, section.link);
    main += fmt::format("<section id={}><h2>{}</h2>\n{}</section>\n", section.id, section.title,
                        section.content);
  }
  const std::string title = scope_words(standings);
  return html_page(title,
                   fmt::format("<header><p class=brand>ocbench</p><nav>{}</nav></header>\n"
                               "<main><h1>{}</h1>\n{}</main>",
                               links, html_text(title), main),
                   true);
}

} // namespace ocbench
