#pragma once

#include <map>
#include <string>
#include <vector>

#include <ocbench/trajectory.hpp>

namespace ocbench {

/// One phase, with all that it inherits and replaces put in.
struct NormalPhase {
  std::string name; ///< empty if the problem has no phases

  /// The phase as a problem of its own, over the variables that all phases share.
  ///
  /// - Its horizon is the phase: `initial_time` or `free_initial_time`, and `final_time`.
  /// - Its `final` values, `terminal` relations and `terminal_cost` belong to the phase's end, and
  ///   see the values before the next jump. The last phase's include those of the whole problem.
  /// - Only the first phase has `initial` values, `initial_expression`s and `initial_constraints`.
  ///   They see the values before its jump. A later phase starts where the jump leaves the states.
  /// - It has no phases, measurements, `initial()`, `at()` or `integral()`. It may have tables,
  ///   conditions (model/switches.hpp) and `algebraics`, whose equations are not among `path`.
  /// - It has the `texts` of its own keys, and no `definitions` unless it is the problem itself.
  Problem problem;

  /// The states just after the phase's start, from the values just before it. It has an entry for
  /// every state, or is empty if none jumps.
  std::vector<Expression> jump;
  /// The measured quantities, which `Reading::quantity` counts.
  std::vector<Expression> measured;

  /// The keys of `problem` that stand elsewhere in the file.
  std::map<std::string, std::string> moved_keys;
  /// "constraints.path[2]" may give "phases.coast.constraints.path[0]".
  std::string key_in_file(const std::string& key) const;
};

/// A relation with its place in the file and the author's words, for messages.
struct KeyedRelation {
  Relation relation;
  std::string key;
  std::string text;
};

/// What happens at an inner time. All of it sees the values just before.
struct PointTerms {
  Expression cost;
  std::vector<KeyedRelation> relations;
  /// As `NormalPhase::jump`. It changes added states only, and no other term at this time reads
  /// what it changes.
  std::vector<Expression> jump;
};

/// A fixed time that `at()` names. It may be the initial or the final time, or a phase's end.
struct InnerTime {
  double time = 0;
  /// One for each phase if the terms use what phases replace, and else one for all.
  std::vector<PointTerms> terms;

  const PointTerms& in_phase(int phase) const { return terms[terms.size() == 1 ? 0 : phase]; }
};

/// The cost gains weight * (measured[quantity] - value)^2 at this time.
struct Reading {
  double time = 0;
  int quantity = 0;
  double value = 0;
  double weight = 1;
};

/// Any problem as a chain of phases in which every cost and relation involves one time only. The
/// referee and the direct solvers both work from it.
///
/// What couples several times is carried forward by states that are added after the problem's own:
///
/// | In the problem | Added state                                                              |
/// | `integral(e)`  | starts at 0, with the rate e                                             |
/// | `initial(e)`   | rate 0; its `initial_expression` is e, in the own states and parameters |
/// | `at(time, e)`  | rate 0; starts at 0, and jumps to e at that time                         |
///
/// No state is added where none is needed. A relation or a summand of the cost that involves one
/// time goes to that time, and a summand that is a multiple of an integral joins the running cost.
/// A trajectory has the problem's own states only.
///
/// Terms at a point in time use t, states, parameters and algebraic variables, but no true control.
/// An inner time or a reading belongs to the first phase that ends at or after it (`phase_at`), and
/// comes before the terms of that phase's end and before any jump of the problem's own states.
/// Costs keep the problem's sense; a problem with readings is always minimised.
struct NormalForm {
  int own_states = 0;
  std::vector<NormalPhase> phases; ///< one at least
  Expression initial_cost;
  std::vector<InnerTime> inner_times; ///< sorted, with distinct times
  std::vector<Reading> readings;      ///< sorted by time; times may repeat
  /// Relations `left <= right` whose sides are each a number or one parameter. They say that no
  /// phase has a negative length, and that the horizon holds the inner times and the readings. It
  /// is empty for a problem that `is_plain`.
  std::vector<KeyedRelation> order;

  int phase_count() const { return static_cast<int>(phases.size()); }
};

/// The problem must have passed `check_problem`. If it `is_plain`, it is itself the only phase.
NormalForm normal_form(const Problem& problem);

/// Whether the problem has none of the features that `Features::all()` leaves out.
bool is_plain(const Problem& problem);

/// The initial time, and then each phase's end.
Vector phase_boundaries(const NormalForm& form, const Vector& parameters);
Vector phase_boundaries(const Problem& problem, const Vector& parameters);
/// The first phase that ends at or after the time, or else the last.
int phase_at(const Vector& boundaries, double time);

/// The guesses in one phase, added states included, as `guessed_trajectory` in model/guess.hpp. A
/// state without a guess runs straight between the values that are fixed at the phases' ends.
Trajectory guessed_trajectory(const NormalForm& form, int phase, const Vector& times);

} // namespace ocbench
