#include "miele/family.hpp"

namespace ocbench::miele {

Solvers solvers() { return {}; }

} // namespace ocbench::miele
