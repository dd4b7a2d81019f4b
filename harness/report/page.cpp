#include "report/page.hpp"

#include <fmt/format.h>

#include "report/assets.hpp"
#include "report/contents.hpp"
#include "report/formats.hpp"
#include "report/tables.hpp"
#include "report/two_rankings.hpp"
#include "report/words.hpp"

namespace ocbench {

namespace {

/// Leaves a margin below 5 MB, since the last run with plots may overstep it.
constexpr std::size_t most_page_bytes = 4'600'000;

std::string advice_html(const std::vector<Standings>& files) {
  const Standings& standings = files.front();
  return fmt::format("<p class=lead>{}</p><p>{}</p>\n{}{}", html_text(winner_words(standings)),
                     html_text(tally_words(standings)), html(advice_table(standings), "advice"),
                     note_html(advice_note(files)));
}

std::string rankings_html(const TwoRankings& rankings) {
  return fmt::format("<p>{}</p>\n{}{}{}{}", html_text(two_rankings_words(rankings)),
                     html(gains_table(rankings), "solvers"), note_html(gains_note),
                     html(rankings_table(rankings), "solvers rankings"),
                     note_html(rankings_note(rankings)));
}

std::string provenance_html(const std::vector<Standings>& files) {
  std::string text = html(provenance_table(files.front().results()), "facts");
  for (std::size_t i = 1; i < files.size(); ++i) {
    const Results& results = files[i].results();
    text += fmt::format("<details><summary>{}</summary>{}</details>\n", file_words(files[i]),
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

std::string note_html(const std::string& words) {
  return words.empty() ? "" : "<p class=note>" + html_text(words) + "</p>\n";
}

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

std::string html_report(const std::vector<Standings>& files) {
  const Standings& standings = files.front();
  std::vector<Section> sections{
      {"advice", "Advice", "Which solver to use", advice_html(files)},
      {"matrix", "Matrix", "Every solver on every problem",
       note_html("The referee's verdict and the " + clock_words(standings) +
                 ", with solvers in rank order beside the number that "
                 "they solve. A cell opens its run.")},
      {"solvers", "Solvers", "Each solver's record",
       html(solvers_table(files), "solvers") + note_html(solvers_words(files))},
      {"profiles", "Profiles", "Speed and accuracy", profiles_html(files)},
      {"papers", "Papers", "What the papers print", papers_html(results_with_claims(files))},
      {"machine", "Machine", "Machine, versions and settings", provenance_html(files)}};
  std::size_t room = most_page_bytes;
  for (const Section& section : sections) {
    room -= std::min(room, section.content.size());
  }
  sections[1].content += matrix_html(files, room);
  if (const auto rankings = two_rankings(files)) {
    sections.insert(sections.begin() + 1,
                    {"rankings", "Rankings", two_rankings_title, rankings_html(*rankings)});
  }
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
