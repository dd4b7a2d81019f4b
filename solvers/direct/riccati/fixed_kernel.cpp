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

struct Shape {
  int states;
  int controls;
  int parameters;
};

template <bool ExactDefects, Shape... Shapes>
std::unique_ptr<Recursion> first_match(SweepData& data) {
  const transcription::Formulation& form = data.segment.form;
  std::unique_ptr<Recursion> found;
  ((form.states == Shapes.states && form.controls == Shapes.controls &&
            form.parameters == Shapes.parameters
        ? void(found = std::make_unique<
                   FixedRecursion<Shapes.states, Shapes.controls, Shapes.parameters, ExactDefects>>(
                   data))
        : void()),
   ...);
  return found;
}

// Each costs most of a second to compile, so only the commonest small sizes are here.
template <bool ExactDefects>
std::unique_ptr<Recursion> of_common_size(SweepData& data) {
  return first_match<ExactDefects, Shape{1, 1, 0}, Shape{1, 1, 1}, Shape{1, 2, 0}, Shape{2, 1, 0},
                     Shape{2, 1, 1}, Shape{2, 2, 0}, Shape{2, 3, 0}, Shape{3, 1, 0}, Shape{3, 1, 1},
                     Shape{3, 2, 0}, Shape{3, 2, 1}, Shape{3, 3, 0}, Shape{4, 1, 0}, Shape{4, 1, 1},
                     Shape{4, 2, 0}, Shape{4, 2, 1}>(data);
}

} // namespace

std::unique_ptr<Recursion> fixed_recursion(SweepData& data, bool exact_defects) {
#ifdef OCBENCH_KERNELS_NEED_AVX2
  if (!__builtin_cpu_supports("avx2")) {
    return {};
  }
#endif
  if (!data.segment.form.inner_controls.empty() || !data.segment.form.inner_states.empty()) {
    return {};
  }
  if (!exact_defects) {
    return of_common_size<false>(data);
  }
  // From about here on, the blocked recursion is as fast.
  return data.segment.form.states < 5
             ? of_common_size<true>(data)
             : first_match<true, Shape{5, 1, 0}, Shape{5, 2, 1}, Shape{6, 1, 0}, Shape{6, 2, 1},
                           Shape{6, 3, 1}>(data);
}

} // namespace ocbench::riccati
