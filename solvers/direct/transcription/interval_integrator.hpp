#pragma once

#include "direct/transcription/implicit_steps.hpp"
#include "direct/transcription/units.hpp"

namespace ocbench::transcription {

/// Integrates across a segment's intervals with steps that are shorter than the mesh's, and watches
/// the constraints on the way. It owes nothing to the transcription's scheme. The steps are
/// explicit where few of those will do, and implicit elsewhere.
class IntervalIntegrator {
public:
  struct Result {
    Vector values; ///< at the end: the states, controls and parameters, and then the time
    double cost = 0;
    /// The worst scaled violation of a bound or a path constraint.
    double violation = 0;
  };

  /// The segment must outlive this.
  explicit IntervalIntegrator(const Segment& segment);

  /// Takes the controls and the units for the calls that follow. Both must outlive them. The
  /// controls follow their curves if they are `quadratic`.
  void follow(const Arc& arc, bool quadratic, const Units::OfSegment& units, double tolerance);

  /// Crosses interval k from the arc's own states. Calls must come in the order k = 0, 1, ...
  const Result& from_node(int k);
  /// Crosses interval k from other states.
  const Result& from_states(int k, const double* states);

private:
  enum class Method : char { undecided, explicit_steps, implicit_steps };

  void write_input(int k, double from, double to, const double* states, double* input) const;
  bool is_too_stiff(const double* output) const;
  void begin(int k, const double* states);
  void absorb(const double* output);
  bool cross_explicitly(int k, const double* states, bool stop_if_stiff);
  void cross_implicitly(int k, const double* states);

  const Segment& segment_;
  PieceLayout layout_;
  int least_pieces_ = 1; ///< in a unit of time
  bool always_implicit_ = false;
  Function explicit_steps_[2]; ///< for straight and for quadratic controls, compiled when needed
  std::optional<ImplicitSteps> implicit_steps_;

  const Arc* arc_ = nullptr;
  bool quadratic_ = false;
  const Units::OfSegment* units_ = nullptr;
  double accuracy_ = 0;
  std::vector<Method> methods_;
  std::vector<int> pieces_; ///< into which each interval is cut
  Matrix inputs_;           ///< a batch, then one more row
  Matrix outputs_;
  Vector start_;
  Result result_;
};

} // namespace ocbench::transcription
