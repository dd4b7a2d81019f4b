#pragma once

#include <string>
#include <vector>

#include <ocbench/matrix.hpp>
#include <ocbench/problem.hpp>

namespace ocbench {

/// An answer to a problem, one row for each time. Controls are linear between rows, and two rows
/// with the same time mark a jump.
struct Trajectory {
  Vector times;
  /// Rows by states. In a trajectory from another tool, a state that was not given is NaN.
  Matrix states;
  Matrix controls;
  /// Empty, or rows by states, for H = L + costate'f of the minimised cost, in the problem's units.
  Matrix costates;
  Vector parameters;

  int rows() const { return static_cast<int>(times.size()); }
  bool empty() const { return times.empty(); }
  bool operator==(const Trajectory&) const = default;
};

/// Named columns of numbers, such as feedback gains over time or a solver's log of cycles.
struct Table {
  std::vector<std::string> columns;
  Matrix values;
};

/// How a file's controls run from one row to the next. Under `collocation` they are the polynomials
/// of a Radau, Gauss or Lobatto method, whose intervals and degrees are found from the times.
enum class Hold { linear, constant, collocation };

/// Reads a CSV file. Held controls come back as jumps, and polynomials as many short straight
/// pieces, at whose added rows the states are not given. Throws InputError.
Trajectory read_trajectory(const Problem& problem, const std::string& path,
                           Hold hold = Hold::linear);

/// Writes a CSV file whose numbers read back exactly. Throws InputError if it cannot.
void write_trajectory(const Problem& problem, const Trajectory& trajectory,
                      const std::string& path);

} // namespace ocbench
