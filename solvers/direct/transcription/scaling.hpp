#pragma once

#include "direct/transcription/segment_model.hpp"

namespace ocbench::transcription {

/// Finds scales that change with a problem's units, so that the iterates do not. A quantity has the
/// same scale in all segments.
class Scaler {
public:
  /// The problem must outlive this.
  explicit Scaler(const SegmentedProblem& problem);

  /// From what a guess, the bounds and the end values say. A variable of which they say nothing
  /// takes its scale from those that it drives or is driven by.
  Scales from_guess(const Extremal& guess);

  /// From how far the variables of a solution move. `earlier` stands in for those that do not.
  Scales from_solution(const Extremal& solution, const Scales& earlier);

  /// For an iterate that has outgrown the `earlier` scales.
  Scales widened(const Extremal& iterate, const Scales& earlier);

  std::vector<SegmentModel>& models() { return models_; }

private:
  /// How much each state changes over the horizon, and the derivatives of that, in magnitudes.
  struct Sensitivity {
    Vector rates;
    Matrix slopes;

    /// The rate, at least 1, at which a state decays or oscillates when one quantity drives it. A
    /// quick one does not integrate its drive over the whole horizon.
    double speed(int state, int driver) const;
    /// How far a state moves, given the scales that are known (not zero).
    double reach(int state, const Vector& scales) const;
    /// How large a quantity must be to move a state whose scale is known; infinite if it cannot.
    double need(int quantity, const Vector& scales) const;
  };

  const double* sample(const Segment& segment, const Arc& arc, int node, const Vector& nudges);
  Sensitivity sensitivity(const Extremal& guess, const Vector& scales);
  Vector stated_scales(const Extremal& guess);
  void discount_offsets(const Extremal& guess, const Sensitivity& found, Vector& sizes) const;
  void fill_unknown(const Extremal& guess, Vector& scales);
  void reach_terminal_constraints(const Extremal& guess, Vector& scales);
  std::vector<int> bounds_at_edges(std::size_t index, const Arc& arc, const Vector& quantities);
  double scale_rows(std::size_t index, const Arc& arc, const Vector& quantities,
                    Scales::OfSegment& scales);
  Scales with_rows(const Extremal& extremal, const Vector& quantities);

  const SegmentedProblem& problem_;
  int states_;
  std::vector<SegmentModel> models_;
  /// Each with the widest bounds that it has in any segment.
  std::vector<Variable> quantities_;
  std::vector<bool> is_control_;
  Vector point_;
  Vector curvature_;
  double cost_size_ = 0; ///< the magnitude of the cost, as `scale_rows` adds it up
};

} // namespace ocbench::transcription
