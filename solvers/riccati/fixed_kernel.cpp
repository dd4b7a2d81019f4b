#include "riccati/recursion.hpp"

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
  return first_match<FixedSizes<1, 1, 0>, FixedSizes<1, 1, 1>, FixedSizes<2, 1, 0>,
                     FixedSizes<2, 1, 1>, FixedSizes<2, 2, 0>, FixedSizes<3, 1, 0>,
                     FixedSizes<3, 1, 1>, FixedSizes<4, 1, 0>, FixedSizes<4, 1, 1>,
                     FixedSizes<4, 2, 0>>(states, controls, parameters);
}

} // namespace ocbench::riccati
