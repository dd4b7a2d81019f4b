#include "reproduction/experiments.hpp"

namespace ocbench {

std::unique_ptr<Experiments> kao_experiments() { return nullptr; }

} // namespace ocbench
