#pragma once

#include <string>

#include <ocbench/solve.hpp>

#include "files/trajectory_file.hpp"

namespace ocbench {

/// Throws InputError, with the nearest name, if there is none. `option` is for that message.
Hold hold_named(const std::string& name, const std::string& option);

/// An answer from elsewhere, as it was read and as it was judged.
struct Verification {
  TrajectoryFile file;
  Outcome outcome;
};

/// A trajectory file's decoded text, which is to be judged.
struct Submission {
  const Problem& problem;
  const SolveSettings& settings;
  std::string origin; ///< the path that messages give
  std::string text;
  /// The words before a hold's name in a hint.
  std::string hold_option = "--hold";
};

/// The record's message names any other hold under which the verdict is better. Throws InputError.
Verification verify(const Submission& submission, Hold hold);

} // namespace ocbench
