#include "reproduction/experiments.hpp"

namespace ocbench {

std::unique_ptr<Experiments> bullock_experiments() { return nullptr; }

} // namespace ocbench
