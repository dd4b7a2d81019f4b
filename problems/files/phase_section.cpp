#include <algorithm>
#include <cmath>
#include <unordered_map>

#include <fmt/format.h>

#include "files/limits.hpp"
#include "files/problem_reading.hpp"
#include "text/suggest.hpp"
#include "text/unicode.hpp"

namespace ocbench {
namespace {

/// Finds what a key of a phase names in a section of the whole problem.
class SectionIndex {
public:
  SectionIndex(const ProblemSource& source, std::string section)
      : source_(source), name_(std::move(section)), section_(source.section(name_)) {
    for (const Entry& entry : section_.entries) {
      positions_.emplace(canonical_name(entry.name), static_cast<int>(positions_.size()));
    }
  }

  int position_of(const Entry& entry) const {
    const auto found = positions_.find(canonical_name(entry.name));
    if (found == positions_.end()) {
      source_.fail(entry, fmt::format("[{}] has no '{}', and a phase can change only what the "
                                      "whole problem has{}",
                                      name_, excerpt(entry.name), advice(entry.name)));
    }
    return found->second;
  }

private:
  std::string advice(const std::string& name) const {
    for (const char* other : {"constants", "definitions", "states", "controls", "algebraics"}) {
      if (source_.section(other).find(name) != nullptr) {
        return fmt::format("; it is under [{}]", other);
      }
    }
    std::vector<std::string> known;
    known.reserve(section_.entries.size());
    for (const Entry& entry : section_.entries) {
      known.push_back(entry.name);
    }
    return suggestion(name, known);
  }

  const ProblemSource& source_;
  std::string name_;
  const Entry& section_;
  std::unordered_map<std::string, int> positions_;
};

/// The entries of a table within a phase.
const std::vector<Entry>& entries_under(const ProblemSource& source, const Entry& phase,
                                        std::string_view key) {
  static const std::vector<Entry> none;
  const Entry* table = phase.find(key);
  if (table != nullptr && table->kind != Entry::Kind::table) {
    source.fail(*table, fmt::format("must be a table, such as {} = {{ name = ... }}", key));
  }
  return table == nullptr ? none : table->entries;
}

class PhaseReader {
public:
  explicit PhaseReader(ProblemReading& reading)
      : reading_(reading), source_(reading.source), states_(source_, "states"),
        controls_(source_, "controls"), algebraics_(source_, "algebraics"),
        first_algebraic_(static_cast<int>(source_.section("controls").entries.size())) {
    find_varying_bounds("states", 0);
    find_varying_bounds("controls", 0);
    find_varying_bounds("algebraics", first_algebraic_);
  }

  void read(const Entry& entry, const PhaseValues& values, Problem::Phase& phase) {
    if (const Entry* until = entry.find("until")) {
      phase.until = reading_.read_time(*until, values);
    }
    for (const Entry& jump : entries_under(source_, entry, "jump")) {
      phase.jump[states_.position_of(jump)] = source_.expression(jump, reading_.scope);
      reading_.keep_text(jump.key, jump.text);
    }
    read_terms(entry, phase);
    for (const auto& [bound, is_state, position] : varying_bounds_) {
      Problem::Change& change = (is_state ? phase.states : phase.controls)[position];
      (bound->name == "lower" ? change.lower : change.upper) =
          source_.number(*bound, reading_.scope, values);
    }
    read_states(entry, values, phase);
    for (const Entry& control : entries_under(source_, entry, "controls")) {
      reading_.check_table(control, {"lower", "upper", "guess", "scale"}, "{ upper = 0 }");
      read_change(control, values, phase.controls[controls_.position_of(control)]);
    }
    for (const Entry& algebraic : entries_under(source_, entry, "algebraics")) {
      reading_.check_table(algebraic, {"equation", "lower", "upper", "guess", "scale"},
                           R"({ equation = "z == 0" })");
      read_change(algebraic, values,
                  phase.controls[first_algebraic_ + algebraics_.position_of(algebraic)]);
    }
  }

private:
  /// A bound of the whole problem that uses a constant which some phase replaces.
  struct VaryingBound {
    const Entry* bound;
    bool is_state;
    int position;
  };

  void find_varying_bounds(std::string_view section, int position) {
    for (const Entry& variable : source_.section(section).entries) {
      for (const Entry* bound : {variable.find("lower"), variable.find("upper")}) {
        if (bound != nullptr &&
            contains(source_.expression(*bound, reading_.scope), has_replaceable)) {
          varying_bounds_.push_back({bound, section == "states", position});
        }
      }
      ++position;
    }
  }

  void read_terms(const Entry& entry, Problem::Phase& phase) {
    if (const Entry* cost = entry.find("cost")) {
      reading_.check_table(*cost, {"running", "terminal"}, R"({ running = "u^2" })");
      reading_.read_expression(*cost, "running", phase.running_cost);
      reading_.read_expression(*cost, "terminal", phase.terminal_cost);
    }
    if (const Entry* constraints = entry.find("constraints")) {
      reading_.check_table(*constraints, {"terminal", "path"}, R"({ path = ["x <= 1"] })");
      for (const Entry& list : constraints->entries) {
        reading_.read_relations(list, list.name == "path" ? phase.path : phase.terminal);
      }
    }
  }

  void read_states(const Entry& entry, const PhaseValues& values, Problem::Phase& phase) {
    for (const Entry& state : entries_under(source_, entry, "states")) {
      const int position = states_.position_of(state);
      if (const Entry* initial = state.find("initial")) {
        source_.fail(*initial, fmt::format("a phase starts where the one before it ends; write "
                                           "jump = {{ {} = ... }} to set the state, or give the "
                                           "phase before it a 'final'",
                                           state.name));
      }
      reading_.check_table(state, {"rate", "lower", "upper", "guess", "final"}, "{ final = 0 }");
      Problem::Change& change = phase.states[position];
      read_change(state, values, change);
      if (const Entry* final = state.find("final")) {
        change.final =
            reading_.read_final(*final, position, values, entry.key + ".", phase.terminal);
      }
    }
  }

  void read_change(const Entry& entry, const PhaseValues& values, Problem::Change& change) {
    reading_.read_number(entry, "lower", change.lower, &values);
    reading_.read_number(entry, "upper", change.upper, &values);
    reading_.read_number(entry, "scale", change.scale, &values);
    reading_.read_expression(entry, "guess", change.guess);
    reading_.read_expression(entry, "rate", change.rate);
    if (const Entry* equation = entry.find("equation")) {
      change.equation = reading_.read_equation(*equation);
    }
  }

  ProblemReading& reading_;
  const ProblemSource& source_;
  SectionIndex states_;
  SectionIndex controls_;
  SectionIndex algebraics_;
  int first_algebraic_;
  std::vector<VaryingBound> varying_bounds_;
};

} // namespace

std::vector<PhaseValues> read_replacements(ProblemReading& reading) {
  const ProblemSource& source = reading.source;
  const Entry& section = source.section("phases");
  const std::size_t count = section.entries.size();
  if (count > most_phases || count * reading.problem.replaceables.size() > most_phase_operations) {
    source.fail(section, fmt::format("{} phases are more than the limit of {}, or replace too much",
                                     count, most_phases));
  }
  if (count == 0) {
    return {};
  }
  const SectionIndex constants(source, "constants");
  const SectionIndex definitions(source, "definitions");
  std::vector<PhaseValues> values;
  for (const Entry& entry : section.entries) {
    reading.check_table(entry,
                        {"until", "jump", "constants", "definitions", "states", "controls",
                         "algebraics", "cost", "constraints"},
                        "{ until = 1 }, or start with the line [phases.NAME]");
    Problem::Phase phase{entry.name};
    for (const std::string_view key : {"constants", "definitions"}) {
      for (const Entry& replaced : entries_under(source, entry, key)) {
        (key == "constants" ? constants : definitions).position_of(replaced);
        const int index = reading.scope.find(replaced.name).value().node().symbol.index;
        phase.replaceables[index] = source.expression(replaced, reading.scope);
      }
    }
    values.emplace_back(reading.problem.replaceables, phase);
    for (const Entry& constant : entries_under(source, entry, "constants")) {
      if (std::isnan(source.number(constant, reading.scope, values.back()))) {
        source.fail(constant, "is not a number (NaN)");
      }
    }
    reading.problem.phases.push_back(std::move(phase));
  }
  return values;
}

void read_phases(ProblemReading& reading, const std::vector<PhaseValues>& values) {
  if (values.empty()) {
    return;
  }
  PhaseReader reader(reading);
  for (std::size_t i = 0; i < values.size(); ++i) {
    reader.read(reading.source.section("phases").entries[i], values[i], reading.problem.phases[i]);
  }
}

} // namespace ocbench
