#pragma once

#include <string>
#include <vector>

#include "report/standings.hpp"

// Each takes the standings at one or more tolerances, and the first leads.

namespace ocbench {

std::string html_report(const std::vector<Standings>& tolerances);
std::string markdown_report(const std::vector<Standings>& tolerances);
/// One row for each record.
std::string csv_report(const std::vector<Standings>& tolerances);
/// The first matrix as a picture that stands alone.
std::string svg_report(const std::vector<Standings>& tolerances);

} // namespace ocbench
