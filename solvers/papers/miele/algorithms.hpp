#pragma once

#include <ocbench/solver.hpp>

#include "papers/miele/settings.hpp"

namespace ocbench::miele {

/// Solves on `*request.steps` intervals: by the combined algorithm of section 7 with one of its
/// schemes, or by the sequential one.
Solution minimize(const Problem& problem, const Request& request, Scheme scheme);

} // namespace ocbench::miele
