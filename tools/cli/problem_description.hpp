#pragma once

#include <string>

#include <ocbench/problem.hpp>

#include "records/json.hpp"

namespace ocbench {

/// A problem with what the program knows about it.
struct ProblemFacts {
  Problem problem;
  std::string collection; ///< empty for a file

  /// What `list` gives: names, traits and the true optimum.
  Json::Members summary() const;
  /// That, and the whole problem.
  Json json() const;
  std::string text() const;
};

} // namespace ocbench
