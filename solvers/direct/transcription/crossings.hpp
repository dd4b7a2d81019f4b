#pragma once

#include "expression/function.hpp"
#include "model/normal_form.hpp"
#include "model/switches.hpp"

namespace ocbench::transcription {

/// A stretch of a phase over which no switch changes.
struct Regime {
  Vector modes; ///< for each switch; NaN for one that uses a control, or has no value
  double end = 0;
  /// The switch that ends it, with its argument's value there. The last regime of a phase has none.
  int crossed = -1;
  double level = 0;
  /// Whether a rate, the running cost or a constraint jumps at that end, and not only bends.
  bool jumps = false;
};

/// Finds where an answer crosses the switches that a phase has on its states and parameters.
class CrossingFinder {
public:
  /// The phase must outlive this.
  explicit CrossingFinder(const Problem& phase);

  bool has_switches() const { return has_switches_; }
  /// Whether some switch is on parameters and the time alone.
  bool switches_on_parameters() const { return on_parameters_; }

  /// The regimes between two times. States are taken as straight between the rows.
  std::vector<Regime> regimes(const Trajectory& answer, double start, double end);

  /// The phase with its switches held as they are in a regime, which makes it smooth.
  Problem held_in(const Regime& regime) const;
  /// Moves each final value that lies on a switch to the last regime's side of it, by a `share` of
  /// its state's range. A state that comes to rest there would otherwise cross early, at the least
  /// error.
  void keep_ends_off_switches(const Trajectory& answer, const Regime& last, double share,
                              Problem& held);
  /// The relation that holds where a regime ends.
  Relation crossing(const Regime& regime) const;

  /// The controls jump at a crossing between `row` and the next. If either side's controls would
  /// drive the other regime back onto the switch, the jump must come before the crossing (-1) or
  /// after it (1).
  int safe_side(const Trajectory& answer, int row, const Regime& before, const Regime& after);

private:
  double speed_at(const Trajectory& answer, int row, int crossed, const Vector& modes);
  void move_to(const Trajectory& answer, int row, double along);
  Vector modes_here();
  bool jumps_here(const Vector& before, const Vector& after);

  const Problem& phase_;
  HeldSwitches held_;
  /// Each switch's mode and argument in the problem's own symbols.
  std::vector<Expression> modes_;
  std::vector<Expression> arguments_;
  bool has_switches_ = false;
  bool on_parameters_ = false;
  Function switches_; ///< the modes, and then the arguments
  Function model_;    ///< the held expressions, which also read the modes
  Vector point_;
  Vector outputs_;
};

/// Without the regimes that are only the noise of an answer which ends on a switch, or touches one.
std::vector<Regime> without_short_regimes(const std::vector<Regime>& all, double start);

/// Whether two lists have the same modes in the same order.
bool same_modes(const std::vector<Regime>& first, const std::vector<Regime>& second);

} // namespace ocbench::transcription
