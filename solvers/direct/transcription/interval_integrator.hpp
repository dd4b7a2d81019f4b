#pragma once

#include "direct/transcription/extremal.hpp"

namespace ocbench::transcription {

/// The sizes against which errors count. Each is at most the referee's, and is smaller where the
/// quantity is small by nature, so that accuracy does not depend on the choice of units.
struct Units {
  Units(const Problem& problem, const Extremal& extremal, const Scales& scales);

  Vector states;
  Vector path; ///< at most; a relation's own sides may make it less
  Vector terminal;
  double cost;
};

/// Integrates across intervals with explicit steps that are shorter than the mesh's, and watches
/// the constraints on the way. It owes nothing to the transcription's scheme.
class IntervalIntegrator {
public:
  struct Result {
    Vector states; ///< at the end
    double cost = 0;
    /// The worst scaled violation of a state's bound or a path constraint.
    double violation = 0;
  };

  explicit IntervalIntegrator(const Problem& unit_problem);

  /// Takes the controls and the units for the calls that follow. Both must outlive them.
  void follow(const Extremal& extremal, const Units& units);

  /// Crosses interval k from the extremal's own state. Calls must come in the order k = 0, 1, ...
  const Result& from_node(int k);
  /// Crosses interval k from other states, after `from_node` has.
  const Result& from_states(int k, const double* states);

  /// The terminal cost, and the worst scaled violation of a terminal constraint.
  std::pair<double, double> at_end(const double* states);

private:
  void write_input(int k, int piece, const double* states, double* input) const;
  bool is_too_stiff(const double* output) const;
  void absorb(const double* output);
  bool cross(int k, const double* states, bool stop_if_stiff);

  const Problem& problem_;
  int states_;
  int controls_;
  int least_pieces_; ///< over the whole horizon
  Function steps_;
  Function terminal_sides_;
  const Extremal* extremal_ = nullptr;
  const Units* units_ = nullptr;
  std::vector<int> pieces_; ///< into which each interval is cut
  Matrix inputs_;           ///< a batch, then one more row
  Matrix outputs_;
  Result result_;
};

} // namespace ocbench::transcription
