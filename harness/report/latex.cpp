#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "report/contents.hpp"
#include "report/findings.hpp"
#include "report/formats.hpp"
#include "report/marks.hpp"
#include "report/tables.hpp"
#include "report/two_rankings.hpp"
#include "report/words.hpp"

namespace ocbench {
namespace {

// A float cannot break across pages, so a larger table is written in parts.
constexpr std::size_t most_float_rows = 40;
constexpr std::size_t most_matrix_columns = 15;

// LaTeX makes \@nodocument harmless at \begin{document}, which tells the two uses apart.
constexpr const char* latex_opening =
    R"(% Tables written by `ocbench report`. They need the package booktabs.
% Compile this file alone, \input it, or copy the tables that you want.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\ocbenchbegin{}\def\ocbenchend{}
\else
  \def\ocbenchbegin{\documentclass{article}\usepackage{booktabs}
    \setlength{\textwidth}{17cm}\setlength{\oddsidemargin}{-0.3cm}
    \setlength{\textheight}{23cm}\setlength{\topmargin}{-1.5cm}\begin{document}}
  \def\ocbenchend{\end{document}}
\fi
\ocbenchbegin

)";

/// One character, as UTF-8, in a form that pdflatex sets without any package.
std::string latex_character(std::string_view character) {
  static const std::map<std::string_view, std::string_view> special{{"\\", "\\textbackslash{}"},
                                                                    {"~", "\\textasciitilde{}"},
                                                                    {"^", "\\textasciicircum{}"},
                                                                    {"<", "\\textless{}"},
                                                                    {">", "\\textgreater{}"},
                                                                    {"|", "\\textbar{}"},
                                                                    {"[", "{[}"},
                                                                    {"*", "{*}"},
                                                                    {"`", "{}`"},
                                                                    {"µ", "$\\mu$"},
                                                                    {"±", "$\\pm$"},
                                                                    {"≤", "$\\le$"},
                                                                    {"≥", "$\\ge$"},
                                                                    {"≈", "$\\approx$"},
                                                                    {"×", "$\\times$"},
                                                                    {"✓", "$\\surd$"},
                                                                    {"–", "\\textendash{}"},
                                                                    {"…", "\\dots{}"}};
  if (const auto found = special.find(character); found != special.end()) {
    return std::string(found->second);
  }
  if (character.size() == 1) {
    return (character.find_first_of("#$%&_{}") == 0 ? "\\" : "") + std::string(character);
  }
  unsigned code = static_cast<unsigned char>(character[0]) & (0x7FU >> character.size());
  for (const char byte : character.substr(1)) {
    code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
  }
  // The default font has the accented letters of Latin-1, but not eth and thorn.
  const bool in_font = code >= 0xC0 && code <= 0xFF &&
                       std::string_view("ÐðÞþ÷").find(character) == std::string_view::npos;
  return in_font ? std::string(character) : fmt::format("{{[}}U+{:04X}]", code);
}

std::string latex_text(std::string_view text) {
  const std::string plain = terminal_text(text);
  std::string safe;
  for (std::size_t start = 0, end = 0; start < plain.size(); start = end) {
    for (end = start + 1; end < plain.size() && (plain[end] & 0xC0) == 0x80;) {
      ++end;
    }
    // Two hyphens would be set as one dash.
    safe += plain[start] == '-' && safe.ends_with('-') ? "{}" : "";
    safe += latex_character(std::string_view(plain).substr(start, end - start));
  }
  return safe;
}

std::string latex_row(const TextTable::Row& row) {
  std::vector<std::string> cells;
  std::ranges::transform(row, std::back_inserter(cells), latex_text);
  return "    " + join(cells, " & ") + " \\\\\n";
}

std::string latex_table(const TextTable& table, const std::string& label,
                        const std::string& caption) {
  std::string columns;
  for (std::size_t i = 0; i < table.headings.size(); ++i) {
    const char kind = i < table.alignment.size() ? table.alignment[i] : 'l';
    columns += kind == 'p' ? "p{0.3\\linewidth}" : std::string(1, kind);
  }
  std::string text;
  for (std::size_t first = 0; first < table.rows.size(); first += most_float_rows) {
    text += fmt::format(
        "\\begin{{table}}[!htbp]\n  \\centering\\footnotesize\\setlength{{\\tabcolsep}}{{3pt}}\n"
        "  \\caption{{{}}}{}\n  \\smallskip\n  \\begin{{tabular}}{{{}}}\n    \\toprule\n{}    "
        "\\midrule\n",
        first == 0 ? latex_text(caption) : "Continued.",
        first == 0 ? "\\label{tab:ocbench-" + label + "}" : "", columns, latex_row(table.headings));
    for (std::size_t i = first; i < std::min(first + most_float_rows, table.rows.size()); ++i) {
      text += latex_row(table.rows[i]);
    }
    text += "    \\bottomrule\n  \\end{tabular}\n\\end{table}\n\n";
  }
  return text;
}

/// Problems are numbered, since their names would make the columns too wide for a page.
std::string latex_matrix(const Standings& standings, std::size_t file) {
  const TextTable whole = matrix_table(standings);
  std::string text;
  for (std::size_t first = 1; first < whole.headings.size(); first += most_matrix_columns) {
    TextTable part{{"Solver"}};
    std::vector<std::string> key;
    for (const TextTable::Row& row : whole.rows) {
      part.rows.push_back({row[0]});
    }
    for (std::size_t i = first; i < std::min(first + most_matrix_columns, whole.headings.size());
         ++i) {
      part.headings.push_back(std::to_string(i));
      key.push_back(fmt::format("{} {}", i, whole.headings[i]));
      for (std::size_t row = 0; row < whole.rows.size(); ++row) {
        part.rows[row].push_back(whole.rows[row][i]);
      }
    }
    text += latex_table(part, fmt::format("matrix-{}-{}", file, first),
                        fmt::format("The referee's verdicts for {}. Problems: {}. Signs: {}",
                                    scope_words(standings), join(key), legend_words()));
  }
  return text;
}

} // namespace

std::string latex_report(const std::vector<Standings>& files) {
  const Standings& standings = files.front();
  std::string text = latex_opening;
  text += latex_table(advice_table(standings, Wording::brief), "advice",
                      join_sentences({scope_words(standings) + ".", tally_words(standings),
                                      advice_note(files), external_words(standings)}));
  if (const auto rankings = two_rankings(files)) {
    text += latex_table(rankings_table(*rankings), "rankings",
                        two_rankings_words(*rankings) + " " + rankings_note(*rankings));
    text += latex_table(gains_table(*rankings), "gains",
                        std::string("What each family's extensions gain. ") + gains_note);
  }
  text += latex_table(
      solvers_table(files, Wording::brief), "solvers",
      join_sentences({"Each solver's record.", solvers_words(files), external_words(standings)}));
  for (std::size_t file = 0; file < files.size(); ++file) {
    text += latex_matrix(files[file], file + 1);
  }
  const std::vector<CheckedClaim>& claims = results_with_claims(files).claims;
  text += latex_table(counts_table("Paper", by_paper(claims)), "claims",
                      claims_tally(claims) + " " + counts_words);
  return text + "\\ocbenchend\n";
}

} // namespace ocbench
