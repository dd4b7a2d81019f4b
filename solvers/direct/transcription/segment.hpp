#pragma once

#include <memory>
#include <vector>

#include "expression/node.hpp"
#include "model/normal_form.hpp"
#include "model/standard_form.hpp"

namespace ocbench::transcription {

/// A stretch of the horizon with one model and one mesh: a phase, or the part of one between inner
/// times. It has its own copies of the states and of the parameters that it needs, so that the work
/// on it does not grow with the number of segments.
struct Segment {
  /// The first value of a state or a parameter, from the last values of the segment before.
  struct Link {
    Symbol target;
    Expression value;
  };

  /// A control that is an algebraic variable, and the path relation that determines it.
  struct Algebraic {
    int control = 0;
    int equation = 0;
    bool is_control = false; ///< the problem states it as a control, with a path equality
  };

  /// A time that every mesh has as a node. One at which a control may jump has two nodes, with an
  /// interval of `jump_length` between them, so that each side sees its own limit of the model.
  struct Stop {
    double time = 0;
    double real_time = 0;
    bool jump = false;
  };

  /// Minimised, on [0, span], and with none of the members that the wider features add. Its rates
  /// and running cost are per unit of that time. It has no guesses but those of its parameters, and
  /// of controls that a reformulation has added.
  Problem problem;
  int phase = 0;
  /// In real time: each a number, or one of the whole problem's parameters.
  Expression start;
  Expression end;
  /// It has no length, and only carries the costs and constraints of the initial time.
  bool instant = false;
  /// The segment before belongs to the same phase.
  bool continues = false;

  /// A rate or the running cost jumps where a state or a parameter crosses some value.
  bool has_jumping_rates = false;
  /// The quantity that is its duration, if both of its ends are free.
  std::optional<int> duration;

  std::vector<Link> links;
  std::vector<Algebraic> algebraics;
  std::vector<Expression> measured;
  std::vector<Reading> readings; ///< with their times in the segment's own
  std::vector<Stop> stops;       ///< ascending, and strictly inside
  double jump_length = 0;

  /// For each state, control and parameter, its place among the whole problem's quantities.
  std::vector<int> quantities;
  /// For each terminal constraint, its place in Solution::terminal_multipliers, or else -1.
  std::vector<int> multiplier_places;
  /// For each terminal constraint, the key by which a message names it.
  std::vector<std::string> terminal_keys;

  double span() const { return problem.final_time.constant().value_or(1); }
  int states() const { return problem.state_count(); }
  /// The number of variables at a node.
  int width() const { return states() + problem.control_count(); }
  int columns() const { return width() + problem.parameter_count(); }
  /// A state, control or parameter, counted in that order.
  const Variable& variable(int column) const;
  int column_of(Symbol symbol) const;

  bool is_algebraic(int control) const;
  bool is_equation(int path_relation) const;
  bool has_determined_controls() const;
  /// Only the intervals of jumps are shorter than this, whatever the rounding.
  double longest_jump() const { return 1.5 * jump_length; }
  bool is_jump(double interval_length) const { return interval_length < longest_jump(); }
};

/// A problem as a chain of segments, whose spans add up to about 1.
struct SegmentedProblem {
  /// The times, just below and above a free phase boundary, that this chain keeps it between, since
  /// it has them on other sides of the boundary. They are infinite where there is none.
  struct Window {
    int parameter = 0;
    double lower = -infinity;
    double upper = infinity;
  };

  std::shared_ptr<const NormalForm> form;
  std::vector<Segment> segments;
  /// The normal form's states, controls and parameters, and then those that were added here.
  int quantity_count = 0;
  std::vector<Window> windows;
  /// The lowest derivative that jumps at a breakpoint which no mesh can follow, if there is one.
  std::optional<int> missed_breakpoints;

  /// The first phase, for the variables that all phases share.
  const Problem& shared() const { return form->phases.front().problem; }
  int first_parameter() const { return shared().state_count() + shared().control_count(); }
};

/// A mesh for each segment, in its own time.
using Meshes = std::vector<Vector>;

int step_count(const Meshes& meshes);

/// About `steps` equal intervals in all, with the stops among the nodes. No segment that has a
/// length gets fewer than `least`.
Meshes uniform_meshes(const SegmentedProblem& problem, int steps, int least = 1);

/// The node of a mesh at which a reading counts.
int node_of(const Reading& reading, const Vector& mesh);

/// The real times of a segment's nodes. Both nodes of a jump get the same.
Vector real_times(const Segment& segment, const Vector& mesh, const Vector& parameters);

} // namespace ocbench::transcription
