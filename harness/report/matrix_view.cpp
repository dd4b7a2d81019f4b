#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "records/json.hpp"
#include "records/queries.hpp"
#include "report/contents.hpp"
#include "report/marks.hpp"
#include "report/page.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

/// With more problems than this, a printed cell has room for its sign alone.
constexpr std::size_t most_printed_times = 16;
constexpr std::size_t plots_of_each_sort = 12;

/// The HTML of many runs, as lists of lines that are each stored once. Solvers that agree draw the
/// same axes and often the same curves, so this takes a fraction of the room.
class RunStore {
public:
  std::vector<int> add(const std::string& html) {
    std::vector<int> numbers;
    for (std::size_t start = 0; start < html.size();) {
      const std::size_t end = std::min(html.find('\n', start), html.size());
      const auto entry = numbers_.emplace(html.substr(start, end - start), lines_.size());
      if (entry.second) {
        bytes_ += lines_.emplace_back(entry.first->first).text().size() + 1;
      }
      numbers.push_back(entry.first->second);
      bytes_ += std::to_string(numbers.back()).size() + 1;
      start = end + 1;
    }
    return numbers;
  }

  std::size_t bytes() const { return bytes_; }
  Json lines() const { return Json::array(lines_); }

private:
  std::map<std::string, int> numbers_;
  std::vector<Json> lines_;
  std::size_t bytes_ = 0;
};

/// Every run's findings, and plots for as many runs as there is room for. No user's text in the
/// result has a "<", so none can end the script element.
std::string runs_html(const std::vector<const Record*>& runs, std::size_t most_bytes) {
  RunStore findings;
  Vector findings_bytes;
  for (const Record* run : runs) {
    findings.add(run_html(*run, 0));
    findings_bytes.push_back(static_cast<double>(findings.bytes()));
  }
  RunStore store;
  std::vector<Json> contents;
  for (std::size_t i = 0; i < runs.size(); ++i) {
    const double still_needed = findings_bytes.back() - findings_bytes[i];
    const bool room =
        static_cast<double>(store.bytes()) + still_needed < static_cast<double>(most_bytes);
    contents.push_back(Json::array(store.add(run_html(*runs[i], room ? plots_of_each_sort : 0))));
  }
  return "<dialog id=run aria-label='One run'><form method=dialog><button>Close</button></form>"
         "<div></div></dialog>\n<script type=application/json id=runs>" +
         Json::object({{"lines", store.lines()}, {"runs", Json::array(contents)}}).text() +
         "</script>\n";
}

std::string cell_html(const Standings& standings, const Record& run, std::size_t number) {
  const Mark& mark = mark_of(run);
  const std::string notes = footnotes_of(run);
  const std::optional<double> seconds = standings.seconds_of(run);
  const bool fastest = standings.is_fastest(run) && standings.ranking().size() > 1;
  return fmt::format(
      "<td><a class='{}{}' href=#run-{} title='{} on {}: {}{}'><b>{}{}</b><span>{}</span></a>",
      mark.css_class, fastest ? " fastest" : "", number, html_text(run.solver),
      html_text(run.problem), html_text(shortened(outcome_words(run), 120)),
      seconds && is_external(run) ? "; " + run_time_words(run, seconds) : "", mark.sign,
      notes.empty() ? "" : "<sup>" + notes + "</sup>",
      seconds ? time_figure(seconds) + (is_external(run) ? "*" : "") : "");
}

/// Adds each run that it shows to `runs`, whose positions the cells link to.
std::string table_html(const Standings& standings, std::vector<const Record*>& runs) {
  std::string text = fmt::format("<div class=scroll><table class='matrix{}'><thead><tr><td>",
                                 standings.problems().size() > most_printed_times ? " many" : "");
  for (const std::string& problem : standings.problems()) {
    text += "<th scope=col><span>" + html_text(problem) + "</span>";
  }
  text += "</thead>\n";
  for (const Standing& standing : standings.ranking()) {
    text += fmt::format("<tr><th scope=row><span>{}</span>{}", standing.solved,
                        html_text(standing.solver));
    for (const std::string& problem : standings.problems()) {
      if (const Record* run = standings.find(standing.solver, problem)) {
        text += cell_html(standings, *run, runs.size());
        runs.push_back(run);
      } else {
        text += "<td>";
      }
    }
    text += '\n';
  }
  return text + "</table></div>\n" + note_html(external_words(standings));
}

std::string signs_html(const std::vector<const Record*>& runs) {
  std::set<const Mark*> used;
  std::string notes;
  for (const Record* run : runs) {
    used.insert(&mark_of(*run));
    notes += footnotes_of(*run);
  }
  std::string text = "<p class=legend>";
  const auto add = [&](const char* css_class, const std::string& sign, const char* name) {
    text +=
        fmt::format("<span class=key><b class='sign {}'>{}</b>{}</span>", css_class, sign, name);
  };
  for (const Mark* mark : used) {
    add(mark->css_class, mark->sign, mark->name);
    if (mark == &all_marks().front()) {
      add("optimal fastest", mark->sign, "and the fastest, or tied with it");
    }
  }
  if (notes.find('r') != std::string::npos) {
    add("", "r", reformulated_words);
  }
  if (notes.find('a') != std::string::npos) {
    add("", "a", active_set_words);
  }
  return text + "</p>\n";
}

} // namespace

std::string matrix_html(const std::vector<Standings>& files, std::size_t most_bytes) {
  std::vector<const Record*> runs;
  std::string text = table_html(files.front(), runs);
  for (std::size_t i = 1; i < files.size(); ++i) {
    const bool counterpart =
        files[i].results().settings.tolerance == files[0].results().settings.tolerance;
    text +=
        fmt::format("<details{}><summary>{}</summary>{}</details>\n", counterpart ? " open" : "",
                    file_words(files[i]), table_html(files[i], runs));
  }
  return signs_html(runs) + text + runs_html(runs, most_bytes - std::min(most_bytes, text.size()));
}

} // namespace ocbench
