#pragma once

#include <map>
#include <string>
#include <vector>

#include "files/data_folder.hpp"
#include "files/problem_source.hpp"
#include "model/replaceables.hpp"

namespace ocbench {

/// A problem while its file is read, and what the readers of its sections share.
struct ProblemReading {
  ProblemReading(std::string_view text, const std::string& origin, DataFolder data_folder)
      : source(text, origin), folder(std::move(data_folder)) {}

  /// Reads a key of a table into `target`, if the table has it.
  template <class Target>
  void read_expression(const Entry& table, std::string_view key, Target& target) {
    if (const Entry* entry = table.find(key)) {
      target = source.expression(*entry, scope);
      keep_text(entry->key, entry->text);
    }
  }

  /// The same for a number, with the constants of a phase or else with those of the whole problem.
  template <class Target>
  void read_number(const Entry& table, std::string_view key, Target& target,
                   const PhaseValues* phase = nullptr) const {
    if (const Entry* entry = table.find(key)) {
      target = source.number(*entry, scope, phase != nullptr ? *phase : defaults);
    }
  }

  /// The initial time, the final time or a phase's end.
  Expression read_time(const Entry& entry, const PhaseValues& values);
  /// A list of constraints, or a single one.
  void read_relations(const Entry& list, std::vector<Relation>& target);
  /// The key `equation` of an algebraic variable.
  Relation read_equation(const Entry& entry);
  /// A state's `final`. It is returned if it is a number, and else becomes a terminal relation of
  /// the problem or the phase, whose keys start with `prefix`.
  std::optional<double> read_final(const Entry& entry, int state, const PhaseValues& values,
                                   const std::string& prefix, std::vector<Relation>& terminal);
  /// Fails unless the entry is a table with none but these keys.
  void check_table(const Entry& entry, const std::vector<std::string>& keys,
                   std::string_view example) const;
  /// Texts are for messages, so each is kept on one line.
  void keep_text(const std::string& key, std::string_view text);

  ProblemSource source;
  DataFolder folder;
  Scope scope;
  Problem problem;
  PhaseValues defaults; ///< outside any phase
  /// A chain of comparisons is one entry in the file and several in the problem.
  std::map<std::string, std::string> keys_in_file;
  std::size_t table_values = 0; ///< so far
};

// The readers of the sections. Each throws InputError.

/// Adds the constants, definitions and tables to a scope that holds the variables.
void read_definitions(ProblemReading& reading);
LookupTable read_table(ProblemReading& reading, const Entry& entry);
/// The phases with their names and replacements, and what the names then stand for in each.
std::vector<PhaseValues> read_replacements(ProblemReading& reading);
void read_phases(ProblemReading& reading, const std::vector<PhaseValues>& values);
void read_measurements(ProblemReading& reading);

} // namespace ocbench
