#pragma once

#include "papers/burachik/exact_projector/transitions.hpp"
#include "papers/burachik/published/projector.hpp"

namespace ocbench::burachik {

/// The projector of Theorem 2 (Eqs. 25 to 29) for the discrete dynamics, exactly, by a Riccati
/// recursion. Step 3 of Algorithm 1 takes either this projector or Algorithm 2's approximation.
std::unique_ptr<Projector> orthogonal_projector(const DiscreteProblem& problem,
                                                Integration integration);

} // namespace ocbench::burachik
