#include "reproduction/experiments.hpp"

namespace ocbench {

std::unique_ptr<Experiments> burachik_experiments() { return nullptr; }

} // namespace ocbench
