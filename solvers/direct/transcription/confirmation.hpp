#pragma once

#include <memory>

#include <ocbench/solution.hpp>

#include "model/normal_form.hpp"

namespace ocbench::transcription {

/// Whether a replay on the problem as it is written keeps the constraints and the claimed cost, for
/// an answer that was found on another form of it.
bool replay_confirms(const std::shared_ptr<const NormalForm>& form, const Solution& solution,
                     double tolerance);

} // namespace ocbench::transcription
