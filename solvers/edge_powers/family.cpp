#include "edge_powers/family.hpp"

namespace ocbench::edge_powers {

Solvers solvers() { return {}; }

} // namespace ocbench::edge_powers
