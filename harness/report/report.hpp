#pragma once

#include <string>

#include "records/results.hpp"

namespace ocbench {

struct ReplayComparison;

/// What `run` prints at its end. It fits one screen.
std::string terminal_summary(const Results& results);

/// One run as a self-contained HTML page, or as one SVG picture. Only `verify` has a `replay`.
std::string run_page(const Record& record, const ReplayComparison* replay = nullptr);
std::string run_picture(const Record& record, const ReplayComparison* replay = nullptr);

/// Throws InputError for the path of a `--plot` whose extension is neither HTML's nor SVG's.
void check_plot_format(const std::string& path);
/// Writes a page or a picture, as the extension says. Without one it is a page.
void write_plot(const std::string& path, const Record& record,
                const ReplayComparison* replay = nullptr);

} // namespace ocbench
