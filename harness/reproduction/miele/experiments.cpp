#include "reproduction/experiments.hpp"

namespace ocbench {

std::unique_ptr<Experiments> miele_experiments() { return nullptr; }

} // namespace ocbench
