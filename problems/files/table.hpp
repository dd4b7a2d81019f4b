#pragma once

#include <string>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// Writes a CSV file whose numbers read back exactly. Throws InputError if it cannot.
void write_table(const Table& table, const std::string& path);

} // namespace ocbench
