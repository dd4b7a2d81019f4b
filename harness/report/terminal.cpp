#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "report/contents.hpp"
#include "report/findings.hpp"
#include "report/formats.hpp"
#include "report/report.hpp"
#include "report/tables.hpp"
#include "report/two_rankings.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

/// A screen of 24, less the line in which `run` names its file and the next prompt.
constexpr int screen_lines = 22;
constexpr std::size_t name_width = 17;
constexpr std::size_t short_name_width = 12;

int count_lines(const std::string& text) {
  return static_cast<int>(std::count(text.begin(), text.end(), '\n'));
}

bool fits_width(const std::string& text) {
  for (std::size_t start = 0; start < text.size(); start = text.find('\n', start) + 1) {
    if (text_width(text.substr(start, text.find('\n', start) - start)) > screen_width) {
      return false;
    }
  }
  return true;
}

/// Shortens the solvers' names in the advice, and keeps the mark of a tie.
void shorten_names(TextTable& table, std::size_t width) {
  for (TextTable::Row& row : table.rows) {
    for (std::size_t column = 1; column < row.size(); column += 3) {
      const std::string mark = row[column].ends_with(tie_mark) ? tie_mark : "";
      row[column].resize(row[column].size() - mark.size());
      row[column] = shortened(row[column], width) + mark;
    }
  }
}

std::string advice_text(const Standings& standings) {
  TextTable table = advice_table(standings, Wording::brief);
  table.headings[3] = standings.by_cpu_time() ? "CPU time" : "Time";
  shorten_names(table, name_width);
  // The figures of the next best matter least, then the ends of long names, then the next best.
  while (!fits_width(aligned(table)) && table.headings.size() > 5) {
    drop_last_column(table);
  }
  if (!fits_width(aligned(table))) {
    shorten_names(table, short_name_width);
  }
  while (!fits_width(aligned(table))) {
    drop_last_column(table);
  }
  return aligned(table);
}

/// The ranking in columns side by side, read downward.
std::string ranking_columns(const std::vector<Standing>& ranking, std::size_t columns) {
  TextTable table;
  table.rows.resize((ranking.size() + columns - 1) / columns);
  for (std::size_t i = 0; i < ranking.size(); ++i) {
    const Standing& standing = ranking[i];
    TextTable::Row& row = table.rows[i % table.rows.size()];
    row.push_back((row.empty() ? "" : "│ ") + shortened(standing.solver, name_width));
    row.push_back(fmt::format("{} {:>6}", standing.solved, bare_time_words(standing)));
    table.alignment += "lr";
  }
  return aligned(table);
}

/// The first `count` solvers as running text, which takes less room than columns. A solver and its
/// time stay on one line.
std::string ranking_prose(const std::vector<Standing>& ranking, std::size_t count) {
  std::string text;
  std::string line = "In rank order,";
  const auto add = [&](const std::string& words) {
    if (!line.empty() && text_width(line) + 1 + text_width(words) > screen_width) {
      text += std::exchange(line, "") + "\n";
    }
    line += (line.empty() ? "" : " ") + words;
  };
  for (std::size_t i = 0; i < count; ++i) {
    const Standing& standing = ranking[i];
    const bool first = i == 0 || ranking[i - 1].solved != standing.solved;
    const bool last = i + 1 == ranking.size() || ranking[i + 1].solved != standing.solved;
    add(fmt::format("{}{} {}{}", first ? fmt::format("{} solved: ", standing.solved) : "",
                    shortened(terminal_text(standing.solver), name_width),
                    bare_time_words(standing), last ? "." : ","));
  }
  if (count < ranking.size()) {
    add(fmt::format("And {} more.", ranking.size() - count));
  }
  return text + line + "\n";
}

std::string ranking_text(const std::vector<Standing>& ranking, int most_lines) {
  for (std::size_t columns = 1; columns <= 3; ++columns) {
    const std::string text = ranking_columns(ranking, columns);
    if (count_lines(text) < most_lines && fits_width(text)) {
      return "Solvers in rank order, with problems solved and time:\n" + text;
    }
  }
  std::size_t count = std::min(ranking.size(), screen_width);
  while (count > 1 && count_lines(ranking_prose(ranking, count)) > most_lines) {
    --count;
  }
  return ranking_prose(ranking, count);
}

/// As many as there is room for, false successes first and refusals last.
std::string failures_text(const Standings& standings, int most_lines) {
  std::vector<std::string> lines;
  for (int wanted = 0; wanted < 3; ++wanted) {
    for (const Record& run : standings.results().runs) {
      const int urgency = run.false_success() ? 0 : run.status == Status::unsupported ? 2 : 1;
      if (!standings.solved(run) && urgency == wanted) {
        const std::string line =
            fmt::format("{} on {}: {}", run.solver, run.problem, outcome_words(run));
        lines.push_back(shortened(terminal_text(line), screen_width));
      }
    }
  }
  const int room = most_lines - 1;
  if (lines.empty() || room < 2) {
    return {};
  }
  if (std::ssize(lines) > room) {
    lines[room - 1] =
        fmt::format("and {} more that are not solved or unsupported", std::ssize(lines) - room + 1);
    lines.resize(room);
  }
  return "\n" + join(lines, "\n") + "\n";
}

} // namespace

std::string terminal_summary(const Results& results) {
  const Standings standings(results);
  std::string text = paragraph(scope_words(standings) + ".") + paragraph(tally_words(standings)) +
                     paragraph(shortened(winner_words(standings), 2 * screen_width));
  if (!results.claims.empty()) {
    text += paragraph("Papers: " + claims_headline(results.claims));
  }
  if (const std::string external = external_words(standings); !external.empty()) {
    text += paragraph(shortened(external, 2 * screen_width));
  }
  if (!results.runs.empty() && standings.ranking()[0].solved > 0) {
    text += "\n" + advice_text(standings);
    if (standings.ranking().size() > 2) {
      text += "\n" + ranking_text(standings.ranking(), screen_lines - count_lines(text) - 1);
    }
  }
  return text + failures_text(standings, screen_lines - count_lines(text));
}

std::string terminal_report(const std::vector<Standings>& files) {
  const std::optional<TwoRankings> rankings = two_rankings(files);
  if (!rankings) {
    return terminal_summary(files.front().results());
  }
  TextTable gains = gains_table(*rankings);
  drop_last_column(gains);
  return paragraph(std::string(two_rankings_title) + ":") + "\n" +
         aligned(rankings_table(*rankings)) + "\n" + paragraph(rankings_note(*rankings)) + "\n" +
         aligned(gains) + "\n" + paragraph(gains_note) + "\n" +
         paragraph(two_rankings_words(*rankings));
}

} // namespace ocbench
