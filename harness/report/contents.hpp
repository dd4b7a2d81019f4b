#pragma once

#include <string>
#include <vector>

#include "report/standings.hpp"
#include "report/text_table.hpp"

// What the terminal, the page and the Markdown report all say, so that they say the same.

namespace ocbench {

/// A brief table has room for one name in a cell, and for only a star beside an external time.
enum class Wording { full, brief };
/// In a brief table, it follows the fastest of the solvers that tie.
inline constexpr const char* tie_mark = " (tie)";

/// ", as published", ", with our extensions", or nothing if no extension acted.
std::string extensions_words(const Standings& standings);
/// "At tolerance 1e-4, as published", which tells one file of a report from the others.
std::string file_words(const Standings& standings);
/// "processor time" or "wall time"
std::string clock_words(const Standings& standings);
/// "14/15"
std::string share_words(const Standing& standing);
/// The mean time with no spread, and a star for an external solver.
std::string bare_time_words(const Standing& standing);
/// One run's time, with what must be said beside an external solver's.
std::string run_time_words(const Record& run, std::optional<double> seconds);

/// Each is a sentence or two, or nothing if it does not apply: what a starred time includes, how
/// many solved pairs were reformulated, and which solvers share their restoration.
std::string external_words(const Standings& standings);
std::string reformulation_words(const Standings& standings);
std::string shared_restoration_words(const Standings& standings);

/// "26 solvers on 15 problems at tolerance 1e-4"
std::string scope_words(const Standings& standings);
/// "Of 390 pairs, 300 are solved, ..."
std::string tally_words(const Standings& standings);
/// Who wins, and by what.
std::string winner_words(const Standings& standings);
/// How "solved" and "time" are defined.
std::string rules_words(const Standings& standings);

/// The best solver and the next, with any that tie with them, for each kind of problem.
TextTable advice_table(const Standings& standings, Wording wording = Wording::full);
/// One row a solver, ranked by the first tolerance, with the share solved at each.
TextTable solvers_table(const std::vector<Standings>& files, Wording wording = Wording::full);
/// What its columns mean.
std::string solvers_words(const std::vector<Standings>& files);
/// A sign for each pair, and what the signs mean.
TextTable matrix_table(const Standings& standings);
std::string legend_words();
/// The first results that have claims of the papers, or else the first.
const Results& results_with_claims(const std::vector<Standings>& files);
/// The settings, machine and versions.
TextTable provenance_table(const Results& results);

/// Why a run is not solved, or what else there is to know of it, in a few words.
std::string outcome_words(const Record& run);

} // namespace ocbench
