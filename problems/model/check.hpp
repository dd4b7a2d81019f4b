#pragma once

#include <string>
#include <vector>

#include "model/keys.hpp"

/// The parts of `check_problem`. Each throws ProblemError.
namespace ocbench {

void check_finite(const std::string& key, double value);
/// Bounds, scales and guesses, and with `with_ends` the initial and final values too.
void check_variables(const Problem& problem, bool with_ends);
/// That each expression uses only what its role allows.
void check_expressions(const Problem& problem, const std::vector<KeyedExpression>& expressions);

/// That the positions in the phases and the algebraic variables are those of variables.
void check_positions(const Problem& problem);
/// The horizon, the order of the phases, and the readings and inner times within them.
void check_times(const Problem& problem);
/// Each phase as it is with all that it inherits and replaces.
void check_normal_form(const Problem& problem);
/// That a phase's equations determine its algebraic variables.
void check_index(const Problem& phase);

} // namespace ocbench
