#include <algorithm>
#include <cmath>

#include "direct/riccati/elimination.hpp"
#include "direct/riccati/stage_sizes.hpp"
#include "direct/riccati/sweep_data.hpp"
#include "numerics/dense.hpp"

// Only the templates, whose instances exist nowhere else, are compiled for AVX2. It changes no
// result, since nothing is reordered or fused; a processor without it gets the general kernels.
// Wide loads of what was just stored in pieces stall, so loops are unrolled and packed in pairs.
#if defined(__x86_64__) && !defined(__clang__)
#define OCBENCH_KERNELS_NEED_AVX2
#pragma GCC push_options
#pragma GCC target("avx2,prefer-vector-width=128")
#pragma GCC optimize("no-tree-loop-vectorize", "no-tree-loop-distribute-patterns")
#endif
#include "direct/riccati/recursion.hpp"
#ifdef OCBENCH_KERNELS_NEED_AVX2
#pragma GCC pop_options
#endif

namespace ocbench::riccati {
namespace {

template <typename... Sizes>
std::optional<SweepKernels> first_match(int states, int controls, int parameters) {
  std::optional<SweepKernels> found;
  ((states == Sizes::states && controls == Sizes::controls && parameters == Sizes::parameters
        ? void(found = Recursion<Sizes>::kernels())
        : void()),
   ...);
  return found;
}

} // namespace

// Each costs most of a second to compile, so only the commonest small sizes are here.
std::optional<SweepKernels> fixed_kernels(int states, int controls, int parameters) {
#ifdef OCBENCH_KERNELS_NEED_AVX2
  if (!__builtin_cpu_supports("avx2")) {
    return {};
  }
#endif
  return first_match<FixedSizes<1, 1, 0>, FixedSizes<1, 1, 1>, FixedSizes<2, 1, 0>,
                     FixedSizes<2, 1, 1>, FixedSizes<2, 2, 0>, FixedSizes<3, 1, 0>,
                     FixedSizes<3, 1, 1>, FixedSizes<4, 1, 0>, FixedSizes<4, 1, 1>,
                     FixedSizes<4, 2, 0>, FixedSizes<6, 2, 1>, FixedSizes<6, 3, 1>>(
      states, controls, parameters);
}

} // namespace ocbench::riccati
