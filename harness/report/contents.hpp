#pragma once

#include <string>
#include <vector>

#include "report/standings.hpp"
#include "report/text_table.hpp"

// What the terminal, the page and the Markdown report all say, so that they say the same.

namespace ocbench {

/// "26 solvers on 15 problems at tolerance 1e-4"
std::string scope_words(const Standings& standings);
/// "Of 390 pairs, 300 are solved, ..."
std::string tally_words(const Standings& standings);
/// Who wins, and by what.
std::string winner_words(const Standings& standings);
/// How "solved" and "time" are defined.
std::string rules_words(const Standings& standings);

/// The best solver and the next, for each kind of problem.
TextTable advice_table(const Standings& standings);
/// One row a solver, ranked by the first tolerance, with the share solved at each.
TextTable solvers_table(const std::vector<Standings>& tolerances);
/// What its columns mean.
std::string solvers_words(const std::vector<Standings>& tolerances);
/// The papers' claims, from the first results that have any.
std::vector<CheckedClaim> claims_of(const std::vector<Standings>& tolerances);
/// The settings, machine and versions.
TextTable provenance_table(const Results& results);

/// Why a run is not solved, or what else there is to know of it, in a few words.
std::string outcome_words(const Record& run);

} // namespace ocbench
