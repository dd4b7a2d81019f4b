#include "papers/bullock/family.hpp"

#include "papers/bullock/second_variations.hpp"
#include "papers/bullock/switching.hpp"

namespace ocbench::bullock {

Solvers solvers() { return {second_variations(), switching()}; }

} // namespace ocbench::bullock
