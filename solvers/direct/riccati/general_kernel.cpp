#include "direct/riccati/recursion.hpp"

namespace ocbench::riccati {

SweepKernels general_kernels(bool exact_defects) {
  return exact_defects ? Recursion<AnySizes<true>>::kernels()
                       : Recursion<AnySizes<false>>::kernels();
}

} // namespace ocbench::riccati
