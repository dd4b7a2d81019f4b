#pragma once

#include "papers/burachik/published/discrete_problem.hpp"

namespace ocbench::burachik {

enum class Integration {
  accurate,    ///< to round-off for constant dynamics, and to fourth order for varying ones
  trapezoidal, ///< the implicit rule, one step for each interval
};

/// The dynamics over one interval, under controls that are linear on it:
/// x_next = Phi x + Gamma_0 u + Gamma_1 u_next + d, as the rows of [Phi Gamma_0 Gamma_1 d].
Matrix transition(const DiscreteProblem& problem, int interval, Integration integration);

/// [I 0 0 0], the transition over no time.
Matrix identity_transition(const LinearQuadratic& model);

} // namespace ocbench::burachik
