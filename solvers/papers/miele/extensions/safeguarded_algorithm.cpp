#include "papers/miele/extensions/safeguarded_algorithm.hpp"

namespace ocbench::miele {
namespace {

/// P must fall to this share within so many steps. Stricter figures would turn every scheme into
/// the sequential algorithm, and milder ones let a stall go on for longer.
constexpr double required_fall = 0.25;
constexpr int steps_for_fall = 4;

} // namespace

bool SafeguardedAlgorithm::iterate() {
  if (neglects_error() && restoration_step(run_.nominal, run_.solutions)) {
    extended_run_.note_safeguard();
    return true;
  }
  if (CombinedAlgorithm::iterate()) {
    return true;
  }
  extended_run_.note_safeguard();
  if (!run_.feasible(run_.nominal)) {
    return restoration_step(run_.nominal, run_.solutions);
  }
  if (rules_.search_on_cost(step_.longest()) == 0) {
    return false;
  }
  take_step();
  return true;
}

/// A search on J can leave P where it is: near the optimum, where P is worth less than J's
/// round-off, and far from it, where J is least after a small part of the restoration.
bool SafeguardedAlgorithm::neglects_error() {
  const double error = run_.constraint_error(run_.nominal);
  const bool feasible = error <= run_.p_tolerance;
  if (feasible || error <= required_fall * error_at_last_fall_) {
    error_at_last_fall_ = feasible ? infinity : error;
    steps_since_last_fall_ = 0;
  }
  return !feasible && (optimal() || ++steps_since_last_fall_ > steps_for_fall);
}

} // namespace ocbench::miele
