#include "files/columns.hpp"

#include "expression/tokens.hpp"
#include "model/features.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// "v" from "v [m/s]", "v (m/s)", "v(t)" or "v / m".
std::string_view without_unit(std::string_view heading) {
  return trimmed(heading.substr(0, heading.find_first_of("([{/")));
}

} // namespace

std::vector<WantedColumn> columns_of(const Problem& problem) {
  using Kind = WantedColumn::Kind;
  std::vector<WantedColumn> columns = {{"t", Kind::time, 0, true}};
  for (int i = 0; i < problem.state_count(); ++i) {
    const State& state = problem.states[i];
    columns.push_back({state.name, Kind::state, i, !state.initial && !state.initial_expression});
  }
  const std::vector<bool> algebraic = algebraic_flags(problem);
  for (int i = 0; i < problem.control_count(); ++i) {
    columns.push_back({problem.controls[i].name, Kind::control, i, !algebraic[i]});
  }
  for (int i = 0; i < problem.parameter_count(); ++i) {
    columns.push_back({problem.parameters[i].name, Kind::parameter, i, true});
  }
  for (int i = 0; i < problem.state_count(); ++i) {
    columns.push_back({"costate_" + problem.states[i].name, Kind::costate, i, false});
  }
  return columns;
}

HeadingMatcher::HeadingMatcher(const std::vector<WantedColumn>& columns) : columns_(columns) {
  const auto add_caseless = [&](const std::string& name, int column) {
    const auto [entry, added] = caseless_.emplace(lower_case(name), column);
    entry->second = added ? column : Placement::absent;
  };
  for (const char* word : {"time", "times", "timestamp"}) {
    if (columns[0].kind == WantedColumn::Kind::time) {
      add_caseless(word, 0);
    }
  }
  for (int i = 0; i < static_cast<int>(columns.size()); ++i) {
    exact_.emplace(canonical_name(columns[i].name), i);
    add_caseless(canonical_name(columns[i].name), i);
  }
}

HeadingMatcher::Match HeadingMatcher::match(std::string_view heading) const {
  const std::string_view bare = without_unit(heading.substr(0, 1000));
  const std::string name = canonical_name(bare);
  // A table may name its column with the unit.
  if (const auto whole = exact_.find(canonical_name(heading.substr(0, 1000)));
      whole != exact_.end()) {
    return {whole->second, 0};
  }
  const int unit = bare.size() < heading.size() ? 1 : 0;
  if (const auto exact = exact_.find(name); exact != exact_.end()) {
    return {exact->second, unit};
  }
  const auto caseless = caseless_.find(lower_case(name));
  if (caseless == caseless_.end()) {
    return {};
  }
  // Beside "time", a "T" is a temperature or a thrust.
  return {caseless->second, (name == "T" ? 4 : 2) + unit};
}

Placement HeadingMatcher::place(const std::vector<std::string_view>& headings) const {
  Placement placement{std::vector<int>(columns_.size(), Placement::absent)};
  std::vector<int> looseness(columns_.size());
  std::vector<int> rivals(columns_.size(), Placement::absent);
  for (int cell = 0; cell < static_cast<int>(headings.size()); ++cell) {
    const Match found = match(headings[cell]);
    if (found.column == Placement::absent) {
      continue;
    }
    if (placement.cells[found.column] == Placement::absent ||
        found.looseness < looseness[found.column]) {
      placement.cells[found.column] = cell;
      looseness[found.column] = found.looseness;
      rivals[found.column] = Placement::absent;
    } else if (found.looseness == looseness[found.column]) {
      rivals[found.column] = cell;
    }
  }
  for (int column = 0; column < static_cast<int>(columns_.size()); ++column) {
    const bool present = placement.cells[column] != Placement::absent;
    placement.found += present ? 1 : 0;
    placement.required_missing += !present && columns_[column].required ? 1 : 0;
    if (rivals[column] != Placement::absent) {
      placement.contested = column;
      placement.rival_cell = rivals[column];
    }
  }
  return placement;
}

} // namespace ocbench
