#include "reproduction/experiments.hpp"

namespace ocbench {

std::unique_ptr<Experiments> edge_powers_experiments() { return nullptr; }

} // namespace ocbench
