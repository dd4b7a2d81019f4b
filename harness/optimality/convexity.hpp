#pragma once

#include <optional>
#include <string>

#include "model/normal_form.hpp"

namespace ocbench::optimality {

/// Nothing if the problem is proved convex, and otherwise the first thing that stands in the way.
/// The times are then fixed, the dynamics and the equalities affine, and the minimised cost and the
/// inequalities convex. A state that drives no other may integrate a convex or a concave rate.
std::optional<std::string> why_not_convex(const NormalForm& form);

} // namespace ocbench::optimality
