#include <algorithm>
#include <cmath>
#include <functional>

#include <fmt/format.h>

#include "files/data_columns.hpp"
#include "files/problem_reading.hpp"
#include "model/standard_form.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// A reading beyond a fixed end by no more than this share of the horizon was rounded in print.
constexpr double reading_time_rounding = 1e-9;

class MeasurementReader {
public:
  explicit MeasurementReader(ProblemReading& reading)
      : reading_(reading), source_(reading.source), section_(source_.section("measurements")) {
    for (const char* section : {"states", "definitions", "algebraics"}) {
      for (const Entry& entry : source_.section(section).entries) {
        quantities_.push_back(entry.name);
      }
    }
  }

  void read() {
    const Entry* file = setting("file");
    const Entry* weights = setting("weights");
    std::vector<const Entry*> columns;
    for (const Entry& entry : section_.entries) {
      if (&entry != file && &entry != weights) {
        columns.push_back(&entry);
      }
    }
    if (file != nullptr && !columns.empty()) {
      source_.fail(*columns[0], "cannot stand beside 'file', which gives all the readings; the "
                                "only other key is weights");
    }
    file != nullptr ? read_file(*file) : read_inline(columns);
    auto& measurements = reading_.problem.measurements;
    if (weights != nullptr) {
      read_weights(*weights);
    }
    std::erase_if(measurements, [](const auto& one) { return one.times.empty(); });
    if (measurements.empty()) {
      source_.fail(file != nullptr ? *file : section_,
                   "there are no readings; beside t, name a column after a state or a definition");
    }
  }

private:
  /// A list under one of these names is the readings of a state that has it.
  const Entry* setting(const std::string& name) const {
    const Entry* entry = section_.find(name);
    const bool is_column = entry != nullptr && entry->kind == Entry::Kind::list &&
                           std::count(quantities_.begin(), quantities_.end(), name) > 0;
    return is_column ? nullptr : entry;
  }

  std::string not_a_quantity(const std::string& name) const {
    return fmt::format("the column '{}' names no state or definition{}", excerpt(name),
                       suggestion(name, quantities_));
  }

  /// The earliest or the latest time that an end of the horizon can have.
  double limit_of(const Expression& end, bool latest) const {
    const auto symbol = as_symbol(end);
    if (!symbol || symbol->kind != SymbolKind::parameter) {
      return end.constant().value_or(latest ? infinity : -infinity);
    }
    const Variable& parameter = reading_.problem.parameters[symbol->index];
    return latest ? parameter.upper : parameter.lower;
  }

  void fit_times(Vector& times, const std::function<void(std::size_t, std::string)>& fail) const {
    const double start = limit_of(initial_time_of(reading_.problem), false);
    const double end = limit_of(reading_.problem.final_time, true);
    const double slack = std::isfinite(end - start) ? reading_time_rounding * (end - start) : 0;
    for (std::size_t row = 0; row < times.size() && start < end; ++row) {
      if (!(start - slack <= times[row] && times[row] <= end + slack)) {
        fail(row, fmt::format("the reading at t = {} is outside the horizon, from {} to {}",
                              times[row], start, end));
      }
      times[row] = std::clamp(times[row], start, end);
    }
  }

  void add(const std::string& name, const Vector& times, const Vector& values) {
    Problem::Measurement measurement{name, reading_.scope.find(name).value()};
    for (std::size_t row = 0; row < times.size(); ++row) {
      if (!std::isnan(values[row])) {
        measurement.times.push_back(times[row]);
        measurement.values.push_back(values[row]);
      }
    }
    reading_.problem.measurements.push_back(std::move(measurement));
  }

  void read_file(const Entry& entry) {
    const std::string path = source_.text(entry);
    std::vector<WantedColumn> columns{{"t", WantedColumn::Kind::time, 0, true}};
    for (const std::string& name : quantities_) {
      columns.push_back({name, WantedColumn::Kind::data});
    }
    try {
      const DataFile file = reading_.folder.read(path);
      const auto fail = [&](int line, const std::string& cause) {
        throw InputError(fmt::format("{}:{}: {}", file.path, line, cause));
      };
      DataColumns data = read_columns(file, columns);
      if (!data.other_headings.empty()) {
        fail(data.header_line, not_a_quantity(data.other_headings[0]));
      }
      fit_times(data.values[0],
                [&](std::size_t row, const std::string& cause) { fail(data.lines[row], cause); });
      for (std::size_t i = 1; i < columns.size(); ++i) {
        if (!data.values[i].empty()) {
          add(columns[i].name, data.values[0], data.values[i]);
        }
      }
    } catch (const InputError& error) {
      source_.fail(entry, error.what());
    }
  }

  /// A reading that was not taken is nan, or "".
  Vector numbers(const Entry& list) const {
    if (list.kind != Entry::Kind::list) {
      source_.fail(list, "must be a list of numbers, such as [0.5, 1]");
    }
    Vector values;
    values.reserve(list.entries.size());
    for (const Entry& entry : list.entries) {
      const bool empty = entry.kind == Entry::Kind::text && trimmed(entry.text).empty();
      values.push_back(empty ? NAN : source_.number(entry, reading_.scope, reading_.defaults));
    }
    return values;
  }

  void read_inline(const std::vector<const Entry*>& columns) {
    const Entry* time = section_.find("t");
    if (time == nullptr) {
      source_.fail(section_, "give file = \"readings.csv\", or the times as t = [0.5, 1] and a "
                             "list like it for each state or definition that was measured");
    }
    Vector times = numbers(*time);
    fit_times(times, [&](std::size_t row, const std::string& cause) {
      source_.fail(time->entries[row], cause);
    });
    for (const Entry* column : columns) {
      if (column == time) {
        continue;
      }
      const auto name = std::find_if(quantities_.begin(), quantities_.end(), [&](const auto& one) {
        return canonical_name(one) == canonical_name(column->name);
      });
      if (name == quantities_.end()) {
        source_.fail(*column, not_a_quantity(column->name));
      }
      const Vector values = numbers(*column);
      if (values.size() != times.size()) {
        source_.fail(*column, fmt::format("there are {} readings for the {} times in t; write nan "
                                          "for one that was not taken",
                                          values.size(), times.size()));
      }
      add(*name, times, values);
    }
  }

  void read_weights(const Entry& weights) {
    if (weights.kind != Entry::Kind::table) {
      source_.fail(weights, "must be a table with a number for each column, such as "
                            "weights = { y1 = 100 }");
    }
    auto& measurements = reading_.problem.measurements;
    std::vector<std::string> names;
    names.reserve(measurements.size());
    for (const Problem::Measurement& measurement : measurements) {
      names.push_back(canonical_name(measurement.name));
    }
    for (const Entry& entry : weights.entries) {
      const auto found = std::find(names.begin(), names.end(), canonical_name(entry.name));
      if (found == names.end()) {
        source_.fail(entry, fmt::format("no column '{}' is measured{}", excerpt(entry.name),
                                        suggestion(entry.name, names)));
      }
      measurements[found - names.begin()].weight =
          source_.number(entry, reading_.scope, reading_.defaults);
    }
  }

  ProblemReading& reading_;
  const ProblemSource& source_;
  const Entry& section_;
  std::vector<std::string> quantities_; ///< the names that a column may have
};

} // namespace

void read_measurements(ProblemReading& reading) {
  if (reading.source.root().find("measurements") != nullptr) {
    MeasurementReader(reading).read();
  }
}

} // namespace ocbench
