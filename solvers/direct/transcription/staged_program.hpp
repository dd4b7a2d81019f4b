#pragma once

#include "direct/transcription/formulation.hpp"

namespace ocbench::transcription {

/// The sizes at which things are expected to vary, in the problem's units.
struct Scales {
  struct OfSegment {
    Vector variables; ///< states, controls, parameters
    Vector path;
    Vector terminal;
    /// The states with a bound at the edge of the model's domain, which must not be widened.
    std::vector<int> exact_bounds;
    /// The rate at which the fastest disturbance dies away, typically, in the segment's own time.
    double stiffness = 0;
  };

  Vector quantities; ///< the whole problem's, from which each segment's `variables` are taken
  std::vector<OfSegment> segments;
  double cost = 1;
  double most_cost_unit = infinity; ///< the referee's divisor, once that is known
};

/// The size against which an error in the cost counts: the cost's own, unless that is near zero.
double cost_unit(const Problem& problem, const Scales& scales, double cost);

/// Consecutive variables or rows that have their bounds and scale in common.
struct Series {
  int first = 0;
  int count = 0;
  double lower = -infinity;
  double upper = infinity;
  double scale = 1;
  /// Each one's share of the horizon. Sums weighted by it do not depend on the mesh.
  const double* shares = nullptr;
  /// They are rows that each determine a state: the defects of intervals or of links.
  bool defects = false;

  bool fixed() const { return lower == upper; }
};

/// A point of a staged program, with multipliers for cost + multipliers'rows.
struct PrimalDual {
  Vector variables;
  Vector multipliers;
  Vector bound_multipliers; ///< of each variable's upper bound, less that of its lower
};

/// A block at all the places where it applies.
struct Part {
  Block* block = nullptr;
  int count = 0;
  int first_row = 0;
  int defects = 0;          ///< how many of the block's first rows are defects
  std::vector<int> starts;  ///< the variable in each column at the first place
  std::vector<int> strides; ///< 1, or 0 for a parameter
  const double* times = nullptr;
  const double* lengths = nullptr; ///< null unless the places are intervals
  Matrix data;                     ///< a row for each of the block's data
  Matrix derivatives;              ///< the block's, one row for each place

  int variable(int column, int place) const { return starts[column] + strides[column] * place; }
  int row(int block_row, int place) const { return first_row + block_row * count + place; }
  int end_row() const { return row(block->rows, 0); }
};

/// A segment's formulation on its mesh. Its variables are each state at all nodes, each control at
/// all nodes, the parameters, and then each inner control and inner state in all intervals. Its
/// rows are laid out in the same way, part by part.
struct MeshedSegment {
  /// `before` is null for the first segment.
  MeshedSegment(Formulation& formulation, Vector nodes_in_time, Scales::OfSegment own_scales,
                const MeshedSegment* before);
  // The parts point into the arrays, which a move leaves in place.
  MeshedSegment(MeshedSegment&&) = default;
  MeshedSegment(const MeshedSegment&) = delete;

  Formulation& form;
  Vector mesh;
  Scales::OfSegment scales;
  Vector lengths;
  /// The lengths, but a jump has that of a neighbour, so that no weight is extreme.
  Vector interval_shares;
  Vector node_shares;
  std::vector<int> jumps; ///< the intervals across which a control jumps
  int first_variable = 0;

  Part links;
  Part intervals;
  Part path;
  Part end;
  /// What repeated readings at one node cost, however well the model meets their mean.
  double constant_cost = 0;

  int steps() const { return static_cast<int>(lengths.size()); }
  int nodes() const { return steps() + 1; }
  /// Where a state, control or parameter (counted in that order) is at a node.
  int variable(int column, int node) const { return path.variable(column, node); }
  /// Where an inner control or inner state (counted in that order) is in an interval.
  int inner_variable(int index, int interval) const {
    return first_variable + form.width() * nodes() + form.parameters + index * steps() + interval;
  }
  int end_variable() const {
    return inner_variable(static_cast<int>(form.inner_controls.size() + form.inner_states.size()),
                          0);
  }
};

/// The nonlinear program of a chain of segments, each on its own mesh. The variables and the rows
/// go segment by segment. Evaluation allocates nothing.
class StagedProgram {
public:
  /// Inequalities on states are widened by `relaxation` times their scale, since a problem may keep
  /// a state on its bound and so leave no interior.
  StagedProgram(Formulations& formulations, const Meshes& meshes, Scales scales,
                double relaxation = 0);
  StagedProgram(const StagedProgram&) = delete;
  StagedProgram& operator=(const StagedProgram&) = delete;

  const std::vector<MeshedSegment>& segments() const { return segments_; }
  /// Those of all segments that have a place.
  const std::vector<Part*>& parts() const { return parts_; }
  const Scales& scales() const { return scales_; }
  int steps() const { return steps_; }
  int variable_count() const { return segments_.back().end_variable(); }
  int row_count() const { return segments_.back().end.end_row(); }
  /// The derivatives do not depend on the variables or the multipliers.
  bool linear_quadratic() const { return linear_quadratic_; }
  double cost_unit(double cost) const;

  const std::vector<Series>& variable_series() const { return variable_series_; }
  const std::vector<Series>& row_series() const { return row_series_; }

  /// Returns the cost, and writes the rows and the gradient of cost_weight * cost +
  /// multipliers'rows.
  double evaluate(const double* variables, const double* multipliers, double cost_weight,
                  double* rows, double* gradient);
  /// Fills each part's `derivatives`.
  void differentiate(const double* variables, const double* multipliers, double cost_weight);
  /// The outputs of a part's `values`, one row for each place.
  Matrix values_of(const Part& part, const PrimalDual& point);

private:
  /// Places evaluated in one call: few enough for their inputs and outputs to stay in the cache.
  static constexpr int batch = 64;

  void lay_out_variables(const MeshedSegment& segment, double relaxation);
  void lay_out_rows(const MeshedSegment& segment, double relaxation);
  void run(const Part& part, Function& function, int first, int count, const double* variables,
           const double* multipliers, double cost_weight, double* outputs);

  Scales scales_;
  std::vector<MeshedSegment> segments_;
  std::vector<Part*> parts_;
  int steps_ = 0;
  bool linear_quadratic_ = true;
  double constant_cost_ = 0;
  std::vector<Series> variable_series_;
  std::vector<Series> row_series_;
  Vector inputs_;
  Vector outputs_;
};

} // namespace ocbench::transcription
