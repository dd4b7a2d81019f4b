#include <algorithm>
#include <cmath>

#include "direct/riccati/elimination.hpp"
#include "direct/riccati/recursion.hpp"
#include "numerics/dense.hpp"

// Only the templates, whose instances exist nowhere else, are compiled for AVX2. It changes no
// result, since nothing is reordered or fused; a processor without it gets the blocked recursion.
// Wide loads of what was just stored in pieces stall, so loops are unrolled and packed in pairs.
#if defined(__x86_64__) && !defined(__clang__)
#define OCBENCH_KERNELS_NEED_AVX2
#pragma GCC push_options
#pragma GCC target("avx2,prefer-vector-width=128")
#pragma GCC optimize("no-tree-loop-vectorize", "no-tree-loop-distribute-patterns")
#endif
#include "direct/riccati/fixed_recursion.hpp"
#ifdef OCBENCH_KERNELS_NEED_AVX2
#pragma GCC pop_options
#endif

namespace ocbench::riccati {
namespace {

template <typename... Candidates>
std::unique_ptr<Recursion> first_match(SweepData& data) {
  const transcription::Formulation& form = data.segment.form;
  std::unique_ptr<Recursion> found;
  ((form.states == Candidates::states && form.controls == Candidates::controls &&
            form.parameters == Candidates::parameters
        ? void(found = std::make_unique<Candidates>(data))
        : void()),
   ...);
  return found;
}

} // namespace

// Each costs most of a second to compile, so only the commonest small sizes are here.
std::unique_ptr<Recursion> fixed_recursion(SweepData& data) {
#ifdef OCBENCH_KERNELS_NEED_AVX2
  if (!__builtin_cpu_supports("avx2")) {
    return {};
  }
#endif
  if (!data.segment.form.inner_controls.empty() || !data.segment.form.inner_states.empty()) {
    return {};
  }
  return first_match<FixedRecursion<1, 1, 0>, FixedRecursion<1, 1, 1>, FixedRecursion<1, 2, 0>,
                     FixedRecursion<2, 1, 0>, FixedRecursion<2, 1, 1>, FixedRecursion<2, 2, 0>,
                     FixedRecursion<3, 1, 0>, FixedRecursion<3, 1, 1>, FixedRecursion<4, 1, 0>,
                     FixedRecursion<4, 1, 1>, FixedRecursion<4, 2, 0>, FixedRecursion<6, 2, 1>,
                     FixedRecursion<6, 3, 1>>(data);
}

} // namespace ocbench::riccati
