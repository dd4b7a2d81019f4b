#include "expression/interpolant.hpp"

#include <algorithm>
#include <cmath>

#include "expression/calculus.hpp"
#include "expression/function.hpp"
#include "files/csv.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

/// The table that fixtures/scipy_tables.py makes for a row of its output.
Expression scipy_table(std::string_view kind, int rows, int columns) {
  const Vector knots{-1, -0.25, 0.5, 0.625, 2, 3.5, 4, 7};
  const Vector values{2, 2.25, -1, -1, 0.5, 4, 4.125, 3};
  const auto first = [](const Vector& all, int n) { return Vector(all.begin(), all.begin() + n); };
  const auto interpolation = static_cast<Interpolation>(
      std::find(std::begin(interpolation_names), std::end(interpolation_names), kind) -
      std::begin(interpolation_names));
  if (columns == 0) {
    return LookupTable("f", first(knots, rows), first(values, rows),
                       interpolation)(Expression::state(0));
  }
  Matrix grid(rows, columns);
  for (int i = 0; i < rows; ++i) {
    for (int j = 0; j < columns; ++j) {
      grid[i][j] = values[(2 * i + j) % 8] * (1 + i / 4.0);
    }
  }
  return LookupTable("f", first(knots, rows), first(knots, columns), grid,
                     interpolation)(Expression::state(0), Expression::state(1));
}

TEST(Table, AgreesWithSciPyInValuesSlopesAndCurvatures) {
  const std::string text = read_text_file(
      testing::source_path("problems/expression/fixtures/scipy_tables.csv"), "fixture", 1 << 20);
  const auto variables = symbols(SymbolKind::state, 2);
  std::vector<std::string_view> cells;
  int count = 0;
  for (Lines lines(text); lines.advance(); ++count) {
    split_cells(lines.text(), ',', 11, cells);
    const auto number = [&](int i) { return read_cell(cells.at(i)).value; };
    const Expression f =
        scipy_table(cells[0], static_cast<int>(number(1)), static_cast<int>(number(2)));
    const auto slopes = gradient(f, variables);
    const auto by_y = gradient(slopes[1], variables);
    const std::vector outputs{f,         slopes[0], gradient(slopes[0], variables)[0],
                              slopes[1], by_y[0],   by_y[1]};
    const double point[] = {number(3), number(4)};
    const Vector direct = evaluate(outputs, [&](Symbol symbol) { return point[symbol.index]; });
    Matrix compiled(5, 6); // four lanes of the vector code, and the scalar code
    Function(variables, outputs).evaluate_many(5, point, 0, compiled.data(), 6);
    for (int i = 0; i < 6; ++i) {
      const double wanted = number(5 + i);
      for (const double found : {direct[i], compiled[2][i], compiled[4][i]}) {
        ASSERT_NEAR(found, wanted, 1e-12 * std::max(1.0, std::abs(wanted))) << lines.text();
      }
    }
  }
  EXPECT_EQ(count, 132);
}

TEST(Table, PreviousHoldsTheLastKnotsValueAndTheNearestBeyondTheEnds) {
  const LookupTable steps("f", {0, 1, 3}, {5, 6, 7}, Interpolation::previous);
  Function function({{SymbolKind::time, 0}}, {steps(Expression::time())});
  for (const auto& [time, wanted] :
       {std::pair(-9.0, 5), {0, 5}, {0.999, 5}, {1, 6}, {2.9, 6}, {3, 7}, {infinity, 7}}) {
    double found = 0;
    function(&time, &found);
    EXPECT_EQ(found, wanted) << time;
    EXPECT_EQ(steps(time).constant(), wanted);
  }
}

TEST(Table, RefusesDataThatMakesNoFunction) {
  using testing::input_error;
  using testing::says;
  EXPECT_TRUE(says(input_error([] { LookupTable("f", {0, 2, 1}, {0, 0, 0}); }), "1 follows 2"));
  EXPECT_TRUE(says(input_error([] { LookupTable("f", {0, 1}, {0}); }), "1 values for 2 knots"));
  EXPECT_TRUE(says(input_error([] { LookupTable("f", {0}, {0}); }), "two knots"));
  EXPECT_TRUE(says(input_error([] { LookupTable("f", {0, 1}, {0, NAN}); }), "finite"));
  EXPECT_TRUE(says(input_error([] { LookupTable("f", {0, 1}, {0, 1})(1, 2); }), "1 argument"));
  EXPECT_TRUE(says(input_error([] {
                     LookupTable("f", {0, 1}, {0, 1}, Matrix(2, 2), Interpolation::pchip);
                   }),
                   "one argument"));
}

} // namespace
} // namespace ocbench
