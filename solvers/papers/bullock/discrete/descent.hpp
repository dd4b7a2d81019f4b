#pragma once

#include "papers/bullock/discrete/end_penalty.hpp"
#include "papers/bullock/discrete/expansion.hpp"

namespace ocbench::bullock {

/// What the accessory problem says of its own solution.
struct Prediction {
  double decrease = 0;                  ///< of the merit
  double reach = 0;                     ///< the largest change in a variable, relative to its size
  double longest_fraction = 1;          ///< of the step that may be taken
  const double* final_change = nullptr; ///< dx at the final time
};

/// The variables that a descent corrects: the controls at the nodes, or the switching times.
class Unknowns {
public:
  Unknowns(Plant& of, Path path, int most_steps, bool with_controls)
      : plant(of), nominal(std::move(path)), trial(nominal),
        expansion(of, most_steps, with_controls) {}
  Unknowns(const Unknowns&) = delete;
  Unknowns& operator=(const Unknowns&) = delete;
  virtual ~Unknowns() = default;

  /// Solves the accessory problem, with W in units of the cost. Nothing if it has no minimum.
  virtual std::optional<Prediction> sweep(const EndPenalty& penalty, double weight) = 0;
  /// Makes the trial from a part of the last sweep's step.
  virtual void try_step(double fraction) = 0;
  /// The trial becomes the nominal.
  virtual void accept() { std::swap(nominal, trial); }

  enum class Escape {
    none,
    found,   ///< the trial has a lower merit
    hopeless ///< the solution has been ended, with the reason
  };
  /// Where Newton's step has nothing more to give, looks for a way down that it cannot see, and
  /// that gains more than `worthwhile`. With `convex`, the last sweep succeeded with W = 0.
  virtual Escape escape(EndPenalty& penalty, bool convex, double worthwhile,
                        Solution& solution) = 0;

  Plant& plant;
  Path nominal;
  Path trial;
  Expansion expansion;
};

/// The first stiffness of the `EndPenalty`: from a guess, and from near a solution.
inline constexpr double cold_stiffness = 1e2;
inline constexpr double warm_stiffness = 1e4;
/// Starts that a solve may make, if it misses its constraints and has bounded parameters.
inline constexpr int most_attempts = 4;

/// The report's iteration with safeguards that make every run an improvement. W grows until the
/// sweep passes the whole horizon, a run must lower the merit of `EndPenalty` by a part of what was
/// predicted, and a run that does not is shortened before it is given up.
///
/// The nominal must have been simulated. It is left at the best path, with its costates. Sets
/// the solution's status.
void descend(Unknowns& unknowns, double tolerance, double stiffness, Progress& progress,
             Solution& solution);

} // namespace ocbench::bullock
