#pragma once

#include <array>

#include "direct/transcription/formulation.hpp"

namespace ocbench::transcription {

/// The sizes at which things are expected to vary, in the problem's units.
struct Scales {
  Vector variables; ///< states, controls, parameters
  Vector path;
  Vector terminal;
  double cost = 1;
};

/// Consecutive variables or rows that have their bounds and scale in common.
struct Series {
  int first = 0;
  int count = 0;
  double lower = -infinity;
  double upper = infinity;
  double scale = 1;
  /// Each one's share of the horizon. Sums weighted by it do not depend on the mesh.
  const double* shares = nullptr;

  bool fixed() const { return lower == upper; }
};

/// A point of a staged program, with multipliers for cost + multipliers'rows.
struct PrimalDual {
  Vector variables;
  Vector multipliers;
  Vector bound_multipliers; ///< of each variable's upper bound, less that of its lower
};

/// A formulation on one mesh: a nonlinear program. The variables are each state at all nodes, each
/// control at all nodes, then the parameters. The rows are laid out in the same way, part by part,
/// so the defects come first. Evaluation allocates nothing.
class StagedProgram {
public:
  /// A block at all the places where it applies.
  struct Part {
    Block* block = nullptr;
    int count = 0;
    int first_node = 0;
    int first_row = 0;
    std::vector<int> starts;  ///< the variable in each column at the first place
    std::vector<int> strides; ///< 1, or 0 for a parameter
    Matrix derivatives;       ///< the block's, one row for each place

    int variable(int column, int place) const { return starts[column] + strides[column] * place; }
    int row(int block_row, int place) const { return first_row + block_row * count + place; }
  };

  /// `mesh` ascends from 0 to 1. Inequalities on states are widened by `relaxation` times their
  /// scale, since a problem may keep a state on its bound and so leave no interior.
  StagedProgram(Formulation& formulation, Vector mesh, Scales scales, double relaxation = 0);
  StagedProgram(const StagedProgram&) = delete;
  StagedProgram& operator=(const StagedProgram&) = delete;

  const Formulation& formulation() const { return form_; }
  const Scales& scales() const { return scales_; }
  const Vector& mesh() const { return mesh_; }
  const Vector& lengths() const { return lengths_; }
  const Vector& node_shares() const { return node_shares_; }
  int steps() const { return static_cast<int>(lengths_.size()); }
  int nodes() const { return steps() + 1; }
  int variable_count() const { return form_.width() * nodes() + form_.parameters; }
  int defect_count() const { return form_.states * steps(); }
  int row_count() const { return end().first_row + form_.end.rows; }
  /// Where a state, control or parameter (counted in that order) is at the first node.
  int first_variable(int column) const { return parts_[1].starts[column]; }

  const std::array<Part, 3>& parts() const { return parts_; }
  const Part& intervals() const { return parts_[0]; }
  const Part& path() const { return parts_[1]; }
  const Part& end() const { return parts_[2]; }
  const std::vector<Series>& variable_series() const { return variable_series_; }
  const std::vector<Series>& row_series() const { return row_series_; }

  /// Returns the cost, and writes the rows and the gradient of cost_weight * cost +
  /// multipliers'rows.
  double evaluate(const double* variables, const double* multipliers, double cost_weight,
                  double* rows, double* gradient);
  /// Fills each part's `derivatives`.
  void differentiate(const double* variables, const double* multipliers, double cost_weight);
  /// The outputs of the interval block's `values`, one row for each interval.
  Matrix interval_values(const PrimalDual& point);

private:
  /// Places evaluated in one call: few enough for their inputs and outputs to stay in the cache.
  static constexpr int batch = 64;

  void lay_out_parts();
  void lay_out_variables(double relaxation);
  void lay_out_rows(double relaxation);
  void run(const Part& part, Function& function, int first, int count, const double* variables,
           const double* multipliers, double cost_weight, double* outputs);

  Formulation& form_;
  Vector mesh_;
  Scales scales_;
  Vector lengths_;
  Vector node_shares_;
  std::array<Part, 3> parts_;
  std::vector<Series> variable_series_;
  std::vector<Series> row_series_;
  Vector inputs_;
  Vector outputs_;
};

} // namespace ocbench::transcription
