#pragma once

#include <string>

#include "records/results.hpp"

namespace ocbench {

/// What `run` prints at its end. It fits one screen.
std::string terminal_summary(const Results& results);

/// One run as a self-contained HTML page, for `solve --plot`.
std::string run_page(const Record& record);

} // namespace ocbench
