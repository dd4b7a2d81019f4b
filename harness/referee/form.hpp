#pragma once

#include <optional>
#include <string>

#include <ocbench/trajectory.hpp>

namespace ocbench::referee {

/// Why a trajectory that has rows cannot be replayed: a wrong shape, a NaN, times that go backward
/// or that miss an end of the horizon by more than `tolerance` of its length.
std::optional<std::string> malformation(const Problem& problem, const Trajectory& trajectory,
                                        double tolerance);

/// A well-formed trajectory whose ends are exactly the horizon's. Nothing if they already are.
std::optional<Trajectory> fitted_to_horizon(const Problem& problem, const Trajectory& trajectory);

/// NaN if the trajectory does not give it.
double returned_state(const Trajectory& trajectory, int row, int state);
bool gives_every_state(const Trajectory& trajectory, int row);

/// Only the rows that give every state.
Trajectory complete_rows(const Trajectory& trajectory);

} // namespace ocbench::referee
