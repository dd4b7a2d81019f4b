#include "kao/family.hpp"

namespace ocbench::kao {

Solvers solvers() { return {}; }

} // namespace ocbench::kao
