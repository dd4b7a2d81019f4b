#pragma once

#include <vector>

#include "referee/schedule.hpp"

namespace ocbench::referee {

/// The rows at which to cut a horizon so that each piece amplifies a disturbance about 100 times at
/// most, with each state measured in its unit. They are among the rows that give every state. There
/// are none unless the dynamics amplify a disturbance more than 10,000 times along the trajectory.
std::vector<int> cuts_for_instability(const NormalForm& form, const Schedule& schedule,
                                      const Vector& units);

} // namespace ocbench::referee
