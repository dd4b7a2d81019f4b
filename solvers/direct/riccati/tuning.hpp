#pragma once

/// The constants of the interior-point iteration. Costs, errors and mu are all in the program's
/// scales, and the symbols are Wächter and Biegler's.
namespace ocbench::riccati::tuning {

// The barrier parameter.

/// Mu falls once its barrier problem's error is below this multiple of it (kappa_epsilon). A larger
/// one takes fewer steps for each mu, further from the central path.
constexpr double barrier_tolerance = 10;
/// Mu falls to this share of itself, or to its power 1.5 if that is less (kappa_mu, theta_mu).
constexpr double mu_reduction = 0.2;
/// The most that mu falls at once after negative curvature. More would shorten the steps.
constexpr double nonconvex_mu_fall = 30;
/// Below this mu, a problem that is not convex finishes its barrier problem before mu falls.
constexpr double patient_mu = 1e-3;
/// A step that gains less than this share of mu has finished its barrier problem.
constexpr double negligible_gain = 1e-2;
/// Mu is not lowered for a fall of less than this factor, which would only clear the filter.
constexpr double least_mu_fall = 1.5;
/// The share of the cost's tolerance that the duality gap takes at the last mu.
constexpr double gap_share = 0.3;

// The stopping test.

/// No cost is resolved more finely than this, whatever is asked.
constexpr double least_cost_tolerance = 1e-15;
/// The share of the cost's tolerance below which a step's gain does not matter.
constexpr double gain_share = 0.1;
/// The dual error overstates the gain that is left, so it may be this multiple of the tolerance.
constexpr double dual_tolerance_factor = 10;
/// The dual error that is accepted when steps no longer gain anything.
constexpr double acceptable_dual_error = 1e-4;
/// The rounding error in one defect: typical, and at worst, when a state is `usual_offset` times
/// its scale.
constexpr double defect_rounding = 2e-16;
constexpr double worst_defect_rounding = 1e-14;
constexpr double usual_offset = 34;
/// After so many steps in a row without gain, the iterates lie in a flat valley.
constexpr int most_idle_steps = 10;
/// A step is without gain if the barrier cost moves by less than this share of mu.
constexpr double idle_share = 0.1;
/// A fall in the cost by this much suggests that it has no minimum.
constexpr double diverged = 1e10;
/// New scales are asked for when a variable has moved this many times its own.
constexpr double outgrown = 10;

// Curvature, as the regularisation that the inertia needs reveals it.

constexpr double no_regularisation = 1e-10;
/// Below this a stationary point is taken for a minimum, without a search for negative curvature.
constexpr double saddle_regularisation = 1e-5;
/// Below this a whole step is Newton's own, and its predicted gain can be believed.
constexpr double newton_regularisation = 1e-4;
/// Beyond this the multipliers mostly answer to the regularisation, and would feed its growth.
constexpr double distorting_regularisation = 100;
/// So many steps with negative curvature make other local optima likely.
constexpr int telling_nonconvex_steps = 5;
/// Bounds the work on a flat set of stationary points, each of which looks like a saddle.
constexpr int most_saddles = 2;

// Short steps, and the damping that answers them.

/// A step is short below this length. Restoration begins after `most_short_steps` in a row, and
/// Mehrotra's rule is given up after `most_short_predictions`.
constexpr double short_step = 1e-2;
constexpr int most_short_steps = 10;
constexpr int most_short_predictions = 3;
/// Damping rises when the line search keeps less than this share of a step, and falls fast when the
/// step is longer than `nearly_whole_step`.
constexpr double deep_cut = 0.3;
constexpr double nearly_whole_step = 0.9;
/// The factors by which it rises after a cut and a failed search, and falls after a whole step and
/// any other. Faster changes waste fewer steps but overshoot.
constexpr double damping_rise = 4;
constexpr double damping_rise_after_failure = 100;
constexpr double damping_fall = 10;
constexpr double slow_damping_fall = 2;
/// It starts at this share of mu, and ends where a step is hardly more than the gradient's.
constexpr double least_damping = 1e-2;
constexpr double most_damping = 10;

// The restoration phase.

/// Below this infeasibility the rows are not what spoils a step.
constexpr double nearly_feasible = 1e-6;
/// Above this, short steps are blamed on the rows.
constexpr double clearly_infeasible = 1e-4;
/// Each restoration must bring the infeasibility to this share of the least that one began with.
constexpr double restoration_target = 0.1;
/// A search for feasibility alone ends at this infeasibility.
constexpr double roughly_feasible = 1e-7;
/// `infeasible` is said only of a violation this many times the one allowed.
constexpr double clear_violation = 100;

} // namespace ocbench::riccati::tuning
