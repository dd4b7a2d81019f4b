#pragma once

#include "referee/replay.hpp"

namespace ocbench::referee {

/// Enters in a finished replay the errors that need only its rows: end values, the returned states,
/// the bounds of controls and parameters, and the order of the phases.
void check_rows(const NormalForm& form, const Schedule& schedule, Replay& replay);

/// Says which tables a finished replay uses beyond their ends; empty if none.
std::string beyond_tables(const NormalForm& form, const Replay& replay);

/// Adds the phase's name to that of a new worst error that `check` enters.
template <class Check>
void in_phase(const NormalPhase& phase, Violation& worst, const Check& check) {
  const double before = worst.error;
  check();
  if (worst.error > before && !phase.name.empty()) {
    worst.constraint += " in phase " + phase.name;
  }
}

} // namespace ocbench::referee
