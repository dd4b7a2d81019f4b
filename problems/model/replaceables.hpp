#pragma once

#include <vector>

#include <ocbench/problem.hpp>

namespace ocbench {

/// What the constants and definitions that phases replace stand for in one phase.
class PhaseValues {
public:
  PhaseValues() = default;
  /// Throws ProblemError if the phase's replacements make a cycle.
  PhaseValues(const std::vector<Definition>& replaceables, const Problem::Phase& phase);

  /// Puts the values in, except within `initial()`, `at()` and `integral()`, which may look at
  /// other phases.
  std::vector<Expression> operator()(const std::vector<Expression>& expressions) const;
  Expression operator()(const Expression& expression) const;

  /// Takes the value of one more replaceable, which may use those before it.
  void append(const Expression& value) { values_.push_back((*this)(value)); }

private:
  std::vector<Expression> values_;
};

} // namespace ocbench
