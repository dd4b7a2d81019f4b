#pragma once

#include "direct/transcription/formulation.hpp"

namespace ocbench::transcription {

/// Writes a scheme's equations for one interval: the formulation's `interval`, and its inner
/// variables and rows.
void formulate_interval(Formulation& form);

} // namespace ocbench::transcription
