#pragma once

#include <ocbench/solution.hpp>

#include "papers/burachik/published/splitting.hpp"
#include "papers/burachik/settings.hpp"

namespace ocbench::burachik {

/// Fills in all of a solution but its status, from the projector's last projection.
///
/// As published, and with Algorithm 2, the answer is the paper's, the point in the box (Remark 3).
/// Otherwise it is the projected path, whose controls lead exactly to its states and whose only
/// error is at the bounds.
void write_answer(const DiscreteProblem& problem, const Settings& settings, Projector& projector,
                  const Projection& projection, const Estimate& estimate, Solution& solution);

} // namespace ocbench::burachik
