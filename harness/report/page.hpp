#pragma once

#include <string>
#include <vector>

#include "report/standings.hpp"

// The parts of the HTML report. A list of standings has one for each tolerance, and the first
// leads.

namespace ocbench {

/// A whole page with its style inside. `body` is HTML, and `title` is text.
std::string html_page(const std::string& title, const std::string& body, bool with_script);

/// One run's findings and plots, of at most `most_plots` variables of each sort.
std::string run_html(const Record& run, std::size_t most_plots);

/// The matrices, and the runs that their cells open, in about `most_bytes`.
std::string matrix_html(const std::vector<Standings>& tolerances, std::size_t most_bytes);

/// The performance profiles and error against time, with the reader's choice of solvers.
std::string profiles_html(const std::vector<Standings>& tolerances);

/// The share of all problems that a solver solves within each ratio to the fastest time: the
/// corners of Dolan and Moré's staircase, as (ratio, share).
std::vector<std::pair<double, double>> performance_profile(const Standings& standings,
                                                           const std::string& solver);

} // namespace ocbench
