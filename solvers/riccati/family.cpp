#include "riccati/family.hpp"

namespace ocbench::riccati {

Solvers solvers() { return {}; }

} // namespace ocbench::riccati
