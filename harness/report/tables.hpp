#pragma once

#include <string>
#include <vector>

#include "report/standings.hpp"
#include "report/text_table.hpp"

// The tables that every format of the report shows.

namespace ocbench {

/// A brief table has room for one name in a cell, and for only a star beside an external time.
enum class Wording { full, brief };
/// In a brief table, it follows the name of a solver that ties with another.
inline constexpr const char* tie_mark = " (tie)";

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

} // namespace ocbench
