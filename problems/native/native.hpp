#pragma once

#include "expression/program.hpp"

namespace ocbench {

/// A program as machine code, made in memory by Xbyak from the program's steps alone: no text of a
/// problem file reaches it, and no compiler or file is involved. Null where that is not possible
/// (not x86-64 with AVX2, or no executable memory), or if the environment has OCBENCH_NATIVE=0.
std::unique_ptr<Kernel> compile_native(const Program& program);

/// "native" if this process gets machine code for its programs, and else "interpreter".
const char* evaluator_name();

} // namespace ocbench
