#pragma once

#include <functional>
#include <memory>
#include <string>

#include <ocbench/solver.hpp>

#include "numerics/line_search.hpp"
#include "papers/restoration/gauge.hpp"

namespace ocbench::restoration {

/// What this project adds to the papers' algorithms. `--paper` turns all of it off.
struct Aids {
  explicit Aids(const Options& options);

  bool scaling;
  bool safeguards;
  bool acceleration;
  std::int64_t accelerate_after;
  Gradient gradient;
};

/// Whether the states follow from the controls (Kao) or are iterates themselves (Miele).
enum class States { integrated, iterated };

/// One algorithm's work on one mesh: the problem, the current iterate and how it ends.
class Run {
public:
  /// Starts from the request's warm start or the guesses. Needs the option `p_tolerance`.
  Run(const Problem& problem, const Request& request, States states);
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  ~Run() = default;

  /// Evaluates `from + step * change` into `to`, which may be `from`.
  void move(const Nominal& from, double step, const Vector& change, Nominal& to);
  double constraint_error(const Nominal& trial) const { return norms.constraint_error(trial); }
  bool feasible(const Nominal& trial) const { return constraint_error(trial) <= p_tolerance; }
  void record(const Nominal& trial);

  /// Solves the two-point problem about `nominal`. False, with the run ended, if it cannot.
  bool linearise();
  /// J with the multipliers of `solutions`: to first order, the cost after a restoration.
  double restored_cost(const Nominal& trial) const;
  /// Whether a feasible trial is better than `nominal`. The safeguards allow for what is left of
  /// their errors in the constraints.
  bool costs_less(const Nominal& trial) const;
  /// Restores a trial near `nominal` without linearising again. False if P stays above `target`.
  bool restore_nearby(Nominal& trial, double target);

  /// Whether a limit on work has ended the run.
  bool out_of_work() { return request.progress.stops(solution); }
  /// Ends a run that can make no further step: as converged if that is near enough and allowed.
  void end_without_step(Status status, std::string_view why, bool may_converge = true);
  /// The answer at `nominal`.
  Solution finish();

  const Problem& problem;
  const Request& request;
  const Aids aids;
  /// The P that counts as feasible: Kao's epsilon and Miele's epsilon 1.
  const double p_tolerance;
  Shooting shooting;
  Norms norms;
  ParticularSolutions solutions; ///< about `nominal`, after `linearise`
  Gauge gauge;
  Nominal nominal;
  Solution solution;

private:
  void choose_starting_states();
  void learn_scales();
  LinePoint probe(const Vector& direction, double longest);
  bool hasten_slow_variable();

  States states_;
  Variation correction_;
  Nominal corrected_;
  int hastenings_ = 0;
  bool has_multipliers_ = false;
};

/// Solves on one mesh.
using Algorithm = std::function<Solution(const Problem&, const Request&)>;

/// A solver for the papers' class of problems that refines the mesh around an algorithm. The
/// options of the aids are added to those in `info`.
std::shared_ptr<const Solver> make_solver(SolverInfo info, Algorithm algorithm);

} // namespace ocbench::restoration
