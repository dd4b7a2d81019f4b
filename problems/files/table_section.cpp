#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "expression/interpolant.hpp"
#include "files/data_columns.hpp"
#include "files/limits.hpp"
#include "files/problem_reading.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

class TableReader {
public:
  TableReader(ProblemReading& reading, const Entry& table)
      : reading_(reading), source_(reading.source), table_(table) {}

  LookupTable read() {
    reading_.check_table(table_, {"x", "y", "z", "file", "grid", "interpolation"},
                         "{ x = [0, 1], y = [2, 3] }");
    interpolation_ = read_interpolation();
    if (const Entry* grid = table_.find("grid")) {
      refuse_beside(*grid, {"x", "y", "z", "file"});
      return make_grid(with_file(*grid, read_grid));
    }
    if (const Entry* file = table_.find("file")) {
      refuse_beside(*file, {"z"});
      const std::string x = column_name("x");
      const std::string y = column_name("y");
      return make_curve(
          with_file(*file, [&](const DataFile& data) { return read_curve(data, x, y); }));
    }
    return table_.find("z") != nullptr ? make_grid(inline_grid()) : make_curve(inline_curve());
  }

private:
  Interpolation read_interpolation() const {
    const Entry* entry = table_.find("interpolation");
    if (entry == nullptr) {
      return Interpolation::linear;
    }
    const std::string word = lower_case(trimmed(source_.text(*entry)));
    const auto* const found =
        std::find(std::begin(interpolation_names), std::end(interpolation_names), word);
    if (found == std::end(interpolation_names)) {
      source_.fail(*entry, fmt::format("unknown interpolation '{}'; choose linear, previous (for "
                                       "steps), natural or not-a-knot (cubic splines), or pchip",
                                       excerpt(entry->text)));
    }
    return static_cast<Interpolation>(found - std::begin(interpolation_names));
  }

  void refuse_beside(const Entry& chosen, std::initializer_list<std::string_view> others) const {
    for (const std::string_view key : others) {
      if (const Entry* other = table_.find(key)) {
        source_.fail(*other, fmt::format("cannot stand beside '{}'; a table is {{ x, y }}, "
                                         "{{ x, y, z }}, {{ file, x, y }} or {{ grid }}",
                                         chosen.name));
      }
    }
  }

  const Entry& required(std::string_view key, std::string_view advice) const {
    const Entry* entry = table_.find(key);
    if (entry == nullptr) {
      source_.fail(table_, fmt::format("the key '{}' is missing; {}", key, advice));
    }
    return *entry;
  }

  std::string column_name(std::string_view key) const {
    const Entry& entry = required(key, "name the file's columns, as in x = \"mach\", y = \"drag\", "
                                       "or write grid = \"...\" for a table of two arguments");
    if (entry.kind != Entry::Kind::text || trimmed(entry.text).empty()) {
      source_.fail(entry, "beside 'file', this must be the heading of a column, in quotes");
    }
    return std::string(trimmed(entry.text));
  }

  template <class Reader>
  auto with_file(const Entry& entry, const Reader& reader) -> decltype(reader(DataFile())) {
    const std::string path = source_.text(entry);
    try {
      return reader(reading_.folder.read(path));
    } catch (const InputError& error) {
      source_.fail(entry, error.what());
    }
  }

  Vector numbers(const Entry& list) const {
    if (list.kind != Entry::Kind::list) {
      source_.fail(list, "must be a list of numbers, such as [0, 1.5, 2]; a column's name needs "
                         "file = \"...\" beside it");
    }
    Vector values;
    values.reserve(list.entries.size());
    for (const Entry& entry : list.entries) {
      if (entry.kind == Entry::Kind::text &&
          contains(source_.expression(entry, reading_.scope), has_replaceable)) {
        source_.fail(entry, "a table is the same in all phases, so it cannot use what a phase "
                            "replaces; give the phase a definition that calls another table");
      }
      values.push_back(source_.number(entry, reading_.scope, {}));
      if (!std::isfinite(values.back())) {
        source_.fail(entry, fmt::format("must be a finite number, not {}", values.back()));
      }
    }
    return values;
  }

  Vector knots(std::string_view key) const {
    const Entry& list = required(key, "give the knots as a list");
    Vector values = numbers(list);
    for (std::size_t i = 1; i < values.size(); ++i) {
      if (values[i] <= values[i - 1]) {
        source_.fail(list.entries[i], knots_out_of_order(values[i - 1], values[i]));
      }
    }
    return values;
  }

  DataCurve inline_curve() const {
    const Entry& y = required("y", "give a value for each knot in x, as a list");
    DataCurve curve{knots("x"), numbers(y)};
    if (curve.y.size() != curve.x.size()) {
      source_.fail(y, fmt::format("there are {} values for the {} knots in x", curve.y.size(),
                                  curve.x.size()));
    }
    return curve;
  }

  DataGrid inline_grid() const {
    DataGrid grid{knots("x"), knots("y")};
    const Entry& z = *table_.find("z");
    if (z.kind != Entry::Kind::list || z.entries.size() != grid.x.size()) {
      source_.fail(z, fmt::format("must be a list with a row for each of the {} knots in x, as in "
                                  "z = [[1, 2], [3, 4]]",
                                  grid.x.size()));
    }
    grid.z = Matrix(0, static_cast<int>(grid.y.size()));
    for (const Entry& row : z.entries) {
      const Vector values = numbers(row);
      if (values.size() != grid.y.size()) {
        source_.fail(row, fmt::format("the grid is ragged: this row has {} values, and y has {} "
                                      "knots",
                                      values.size(), grid.y.size()));
      }
      grid.z.append_row(values.data());
    }
    return grid;
  }

  template <class... Data>
  LookupTable make(std::size_t values, Data&&... data) {
    reading_.table_values += values;
    if (reading_.table_values > most_table_values) {
      source_.fail(table_, fmt::format("the tables have more values than the limit of {}",
                                       most_table_values));
    }
    try {
      return {table_.name, std::forward<Data>(data)..., interpolation_};
    } catch (const InputError& error) {
      source_.fail(table_, error.what());
    }
  }

  LookupTable make_curve(DataCurve curve) {
    const std::size_t values = curve.y.size();
    return make(values, std::move(curve.x), std::move(curve.y));
  }

  LookupTable make_grid(DataGrid grid) {
    return make(grid.z.size(), std::move(grid.x), std::move(grid.y), grid.z);
  }

  ProblemReading& reading_;
  const ProblemSource& source_;
  const Entry& table_;
  Interpolation interpolation_ = Interpolation::linear;
};

} // namespace

LookupTable read_table(ProblemReading& reading, const Entry& entry) {
  return TableReader(reading, entry).read();
}

} // namespace ocbench
