#pragma once

#include <functional>

#include <ocbench/solver.hpp>

namespace ocbench {

/// A solver, alone or inside reformulations. Each reformulation takes a minimised problem, a
/// request and one of these, hands it another problem, and carries the answer back.
using Solve = std::function<Solution(const Problem&, const Request&)>;

/// Adds a reformulation to the front of those that a solution lists, so that the outermost is
/// first.
inline void note_reformulation(Solution& solution, const std::string& name) {
  solution.reformulations.insert(solution.reformulations.begin(), name);
}

/// Gives back the multipliers of all the problem's terminal constraints, from those of a subproblem
/// that kept only the equalities, the inequalities, or both. The others are `dropped`, or else
/// zero.
Vector all_terminal_multipliers(const Problem& problem, const Features& kept, const Vector& found,
                                const Vector& dropped = {});

/// The problem without the bounds and constraints that are not among `kept`.
Problem relaxed(Problem problem, const Features& kept);

} // namespace ocbench
