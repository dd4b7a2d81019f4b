#pragma once

#include <string>
#include <vector>

#include "report/standings.hpp"

// Each takes the standings of one or more results files, and the first leads.

namespace ocbench {

std::string html_report(const std::vector<Standings>& files);
std::string markdown_report(const std::vector<Standings>& files);
/// One row for each record.
std::string csv_report(const std::vector<Standings>& files);
/// The first matrix as a picture that stands alone.
std::string svg_report(const std::vector<Standings>& files);

/// The tables, for the package booktabs.
std::string latex_report(const std::vector<Standings>& files);
/// The two rankings side by side if there are two, and otherwise what `run` prints.
std::string terminal_report(const std::vector<Standings>& files);

/// Writes each chart into the folder as an SVG and a CSV file, and returns their paths.
std::vector<std::string> write_report_figures(const std::vector<Standings>& files,
                                              const std::string& folder);

} // namespace ocbench
