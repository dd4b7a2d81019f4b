#pragma once

#include <string>

#include <ocbench/problem.hpp>

#include "catalogue/catalogue.hpp"

namespace ocbench {

/// A problem file that reads back as the same problem and needs no other file: tables and readings
/// are written inline, and constants as their values. Throws InputError if the problem makes no
/// sense, or if the text would be larger than a problem file may be.
std::string problem_text(Problem problem);

/// A catalogue problem's own text, with the numbers from its data files written inline.
std::string problem_text(const CatalogueEntry& entry);

} // namespace ocbench
