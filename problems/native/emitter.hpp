#pragma once

#include <cstddef>

#include "expression/program.hpp"
#include "native/code_memory.hpp"

namespace ocbench::native {

/// Points that one pass of the vector code evaluates.
inline constexpr int vector_lanes = 4;

/// x86-64 code for a program, with the work space that holds its constants and spilled values.
class Routine {
public:
  /// `lanes` is 1 or `vector_lanes`. The program must outlive the routine.
  Routine(const Program& program, int lanes);

  /// False on another processor, or if the system gave no executable memory.
  explicit operator bool() const { return entry_ != nullptr; }

  /// Evaluates `lanes` points, whose inputs and outputs are so many bytes apart.
  void operator()(const double* inputs, double* outputs, std::ptrdiff_t input_bytes = 0,
                  std::ptrdiff_t output_bytes = 0) const {
    entry_(inputs, outputs, slots_, input_bytes, output_bytes);
  }

private:
  void (*entry_)(const double*, double*, double*, std::ptrdiff_t, std::ptrdiff_t) = nullptr;
  CodeMemory code_;
  Vector storage_;
  double* slots_ = nullptr; ///< in `storage_`, aligned for a vector
};

} // namespace ocbench::native
