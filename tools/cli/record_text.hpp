#pragma once

#include <string>

#include <ocbench/record.hpp>

namespace ocbench {

/// One line of a description: "label        text". Nothing if the text is empty.
std::string labelled(const std::string& label, const std::string& text);

/// What the referee found, for a person to read.
std::string findings_text(const Record& record);
/// The solver's claims, the referee's findings and the work that was done.
std::string record_text(const Record& record);

/// What must be read first: that the answer can be improved. It is empty otherwise.
std::string leading_text(const Record& record);

} // namespace ocbench
