#pragma once

#include <string>
#include <vector>

#include "report/report.hpp"
#include "report/standings.hpp"

// The parts of the HTML report. A list of standings has one for each tolerance, as published or
// not, and the first leads.

namespace ocbench {

/// A whole page with its style inside. `body` is HTML, and `title` is text.
std::string html_page(const std::string& title, const std::string& body, bool with_script);

/// A paragraph of small print, or nothing for no words.
std::string note_html(const std::string& words);

/// One run's findings and plots, of at most `most_plots` variables of each sort.
std::string run_html(const Record& run, std::size_t most_plots,
                     const ReplayComparison* replay = nullptr);

/// The matrices, and the runs that their cells open, in about `most_bytes`.
std::string matrix_html(const std::vector<Standings>& files, std::size_t most_bytes);

/// The performance profiles and error against time, with the reader's choice of solvers.
std::string profiles_html(const std::vector<Standings>& files);

/// The claims and the figures of each paper.
std::string papers_html(const Results& results);

} // namespace ocbench
