#pragma once

#include <optional>
#include <string>

#include "report/standings.hpp"

// The sentences that every format of the report uses, so that all of them say the same.

namespace ocbench {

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
/// What stands after an external solver's time.
std::string start_up_words(std::optional<double> claimed_seconds);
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

/// Why a run is not solved, or what else there is to know of it, in a few words.
std::string outcome_words(const Record& run);

} // namespace ocbench
