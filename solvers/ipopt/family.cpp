#include "ipopt/family.hpp"

namespace ocbench::ipopt {

Solvers solvers() { return {}; }

} // namespace ocbench::ipopt
