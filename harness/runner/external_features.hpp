#pragma once

#include <optional>
#include <string>
#include <vector>

#include <ocbench/problem.hpp>

namespace ocbench {

/// What a program may be sent. Beyond `Features::all()` it must opt in, since a program that reads
/// only the keys that it knows would solve another problem and say nothing.
struct ExternalFeatures {
  Features takes = Features::all();
  bool special_functions = false; ///< log10, erf, asinh, acosh and atanh

  /// Why a problem cannot be sent, if it cannot.
  std::optional<std::string> refusal(const Problem& problem) const;
};

/// Reads the lines with "ocbench-takes:" near the top of each file that the command names. The
/// program is not run. Throws InputError for a word that is no feature.
ExternalFeatures declared_features(const std::vector<std::string>& command);

} // namespace ocbench
