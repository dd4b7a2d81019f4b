#pragma once

#include <string>
#include <vector>

#include "report/chart.hpp"

namespace ocbench {

/// Charts that share a title, a legend and a caption.
struct Drawing {
  std::string name; ///< from which its files are named
  std::string title;
  std::string caption;
  std::vector<Chart> charts;
};

/// An SVG file that stands alone.
std::string drawing_svg(const Drawing& drawing);
/// Its numbers, one point a row.
std::string drawing_csv(const Drawing& drawing);
/// The entries of its legend, and the whole figure, for a page.
std::string legend_html(const Drawing& drawing);
std::string drawing_html(const Drawing& drawing);

/// Makes the folder if it is missing. Throws InputError if no file can be written there.
void prepare_folder(const std::string& folder);
/// Writes each drawing as an SVG and a CSV file, and returns their paths.
std::vector<std::string> write_drawings(const std::vector<Drawing>& drawings,
                                        const std::string& folder);

} // namespace ocbench
