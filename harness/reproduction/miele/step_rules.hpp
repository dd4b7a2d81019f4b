#pragma once

#include <string>
#include <vector>

namespace ocbench {

/// Runs one of Miele's solvers as published on Kao's four examples, and returns the largest
/// difference between a step size that it took and the one that Scheme `scheme` (1 to 7) of the
/// paper's section 6 asks for at that iterate. Each option is "key=value".
///
/// The step sizes are read off the solver's answers, and the schemes are worked out by brute force
/// from the paper's equations, so neither uses the solver's code for the rules.
double departure_from_scheme(const std::string& solver, int scheme,
                             const std::vector<std::string>& options = {});

} // namespace ocbench
