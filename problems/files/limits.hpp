#pragma once

#include <cstddef>

namespace ocbench {

// Far above real use, and low enough that any file is read or refused in seconds and within 1 GB.
// docs/problem-format.md and docs/trajectories.md state them.

inline constexpr std::size_t most_problem_bytes = std::size_t{2} << 20;
inline constexpr std::size_t most_variables = 2000; ///< states, controls and parameters together
inline constexpr std::size_t most_constraints = 10'000;
inline constexpr std::size_t most_name_characters = 100;
inline constexpr std::size_t most_algebraics = 300;
inline constexpr std::size_t most_phases = 1000;
/// The phases times the variables and operations of the whole problem.
inline constexpr std::size_t most_phase_operations = 2'000'000;

inline constexpr std::size_t most_data_bytes = std::size_t{200} << 20; ///< of all files together
inline constexpr std::size_t most_data_numbers = 4'000'000;            ///< read from one file
inline constexpr std::size_t most_table_values = 2'000'000;            ///< in all tables together
inline constexpr std::size_t most_breakpoints = 2'000'000;

inline constexpr std::size_t most_trajectory_bytes = std::size_t{200} << 20;
inline constexpr std::size_t most_rows = 4'000'000;
inline constexpr std::size_t most_columns = 20'000;
inline constexpr int most_lines_above_rows = 1000;
inline constexpr std::size_t most_bytes_above_rows = std::size_t{2} << 20;
inline constexpr std::size_t most_trajectory_numbers = 20'000'000; ///< rows times variables

} // namespace ocbench
