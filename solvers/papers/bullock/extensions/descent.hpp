#pragma once

#include "papers/bullock/end_penalty.hpp"
#include "papers/bullock/expansion.hpp"

namespace ocbench::bullock {

/// What the accessory problem says of its own solution.
struct Prediction {
  double decrease = 0;                  ///< of the merit
  double relative_length = 0;           ///< the largest change in a variable, relative to its size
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
    given_up ///< the solution has been ended, with the reason
  };
  /// Where Newton's step has nothing more to give, looks for a way down that it cannot see, and
  /// that gains more than `worthwhile`. With `convex`, the last sweep succeeded with W = 0.
  virtual Escape escape(EndPenalty& penalty, bool convex, double worthwhile,
                        Solution& solution) = 0;

  /// The name of that search among the extensions.
  virtual const char* escape_name() const = 0;

  Plant& plant;
  Path nominal;
  Path trial;
  Expansion expansion;
};

/// The first penalty factor of the `EndPenalty`: from a guess, and from near a solution.
inline constexpr double cold_penalty_factor = 1e2;
inline constexpr double warm_penalty_factor = 1e4;
/// Starts that a solve may make, if it misses its constraints and has bounded parameters.
inline constexpr int most_attempts = 4;

/// A run may end off the terminal constraints because a duration is too short, or has shrunk to
/// nothing. For another try, moves each parameter of `start` away from the bound near which the
/// run left it. False if none has a bound.
bool back_off_bounds(const Plant& plant, const Path& ended, Path& start, Progress& progress);

/// The report's iteration with safeguards that make every run an improvement. W grows until the
/// sweep passes the whole horizon, a run must lower the merit of `EndPenalty` by a part of what was
/// predicted, and a run that does not is shortened before it is given up.
///
/// The nominal must have been simulated. It is left at the best path, with its costates. Sets
/// the solution's status.
void descend(Unknowns& unknowns, double tolerance, double penalty_factor, Progress& progress,
             Solution& solution);

} // namespace ocbench::bullock
