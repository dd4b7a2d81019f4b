#include "bullock/family.hpp"

#include "bullock/second_variations.hpp"
#include "bullock/switching/switching.hpp"

namespace ocbench::bullock {

Solvers solvers() { return {second_variations(), switching()}; }

} // namespace ocbench::bullock
