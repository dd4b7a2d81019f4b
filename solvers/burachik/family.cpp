#include "burachik/family.hpp"

namespace ocbench::burachik {

Solvers solvers() { return {}; }

} // namespace ocbench::burachik
