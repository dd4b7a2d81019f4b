#pragma once

#include <string>
#include <vector>

#include <ocbench/matrix.hpp>

#include "files/columns.hpp"
#include "files/data_folder.hpp"

/// The files of tables and measurements, read as leniently as trajectories are. Each function
/// throws InputError with the file and the line.
namespace ocbench {

struct DataColumns {
  int header_line = 0;
  std::vector<int> lines; ///< of each row
  /// For each column that was asked for, nothing if the file lacks it. An empty cell is NaN.
  std::vector<Vector> values;
  std::vector<std::string> other_headings;
};

/// A required column must have a number in every row that has anything in one of the columns.
DataColumns read_columns(const DataFile& file, const std::vector<WantedColumn>& columns);

/// The cause, for a message.
std::string knots_out_of_order(double before, double knot);

struct DataCurve {
  Vector x;
  Vector y;
};

/// Two named columns, of which the first increases.
DataCurve read_curve(const DataFile& file, const std::string& x, const std::string& y);

struct DataGrid {
  Vector x;
  Vector y;
  Matrix z;
};

/// x runs down the first column and y along the first row. The corner may hold anything.
DataGrid read_grid(const DataFile& file);

} // namespace ocbench
