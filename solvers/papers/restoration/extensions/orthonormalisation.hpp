#pragma once

#include "papers/restoration/published/particular_solutions.hpp"

namespace ocbench::restoration {

/// Where disturbances grow by a factor g, the papers' particular solutions become nearly parallel,
/// and combining them loses the digits of g^2. This makes them orthonormal, which leaves their span
/// alone and loses only the digits of g. It leaves out a terminal constraint that repeats another,
/// or that no control or parameter can move.
void orthonormalise(Basis& basis, const Norms& norms);

/// Takes out of a change of the controls and parameters the part that moves the terminal
/// constraints. The basis must be orthonormal. The states are left alone.
void project(const Basis& basis, const Norms& norms, Vector& change);

} // namespace ocbench::restoration
