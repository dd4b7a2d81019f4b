#pragma once

#include "direct/riccati/workspace.hpp"

/// Ways to put a workspace's current point inside its bounds and to give it multipliers. Those that
/// return false have met something that is not finite.
namespace ocbench::riccati {

/// From the variables alone (Wächter and Biegler, sec. 3.6), with the rows' multipliers zero.
bool start_cold(Workspace& work, const transcription::PrimalDual& point, double mu);
/// After a cold start of a linear-quadratic program. If that is convex, so that its start does not
/// matter, this moves the variables well inside their bounds. It returns a mu that suits the cost.
double move_to_centre(Workspace& work, double mu);

/// From a solution of a nearby program, changed as little as the barrier parameter allows.
bool start_warm(Workspace& work, const transcription::PrimalDual& point, double mu);

/// Centres the bounds' multipliers, and gives the rows their least-squares ones (eq. 36), or zeros
/// if those are too large to be believed.
void estimate_multipliers(Workspace& work, double mu);

/// If the reduced Hessian has clearly negative curvature, moves a short way along it.
bool leave_saddle(Workspace& work, double mu);

} // namespace ocbench::riccati
