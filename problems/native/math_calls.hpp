#pragma once

#include "expression/program.hpp"

/// The functions that machine code calls.
namespace ocbench::native {

/// The C library's function for an operation, on one number or on four. Null if it has none: the
/// vector forms are glibc's libmvec, which is looked for when the program runs.
const void* math_function(Operation operation, int lanes);

/// Any step on `lanes` points. The first operands are at `operands`, where the results go too, and
/// the second operands follow them.
void compute_lanes(const Program::Step* step, double* operands, int lanes);

void sine_and_cosine(double angle, double* sine, double* cosine);

} // namespace ocbench::native
