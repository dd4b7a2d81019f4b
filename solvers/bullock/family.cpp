#include "bullock/family.hpp"

namespace ocbench::bullock {

Solvers solvers() { return {}; }

} // namespace ocbench::bullock
