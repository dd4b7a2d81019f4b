#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <ocbench/options.hpp>
#include <ocbench/problem.hpp>
#include <ocbench/progress.hpp>
#include <ocbench/solution.hpp>

namespace ocbench {

/// All that a solver says about itself.
struct SolverInfo {
  std::string name;
  std::string family; ///< groups variants in reports, and names the paper's folder in reference/
  std::string summary;
  std::string paper; ///< author and title
  std::vector<OptionSpec> options;

  /// What the method itself can take. Shared reformulations remove the rest where they can.
  Features takes;
  /// It gets every problem on the interval [0, 1].
  bool needs_unit_interval = false;
  /// It inverts Huu, so a problem that is linear in a control gets a vanishing proximal term.
  bool needs_control_curvature = false;
  /// It takes any smooth cost on `steps` equal intervals and honours `warm_start`, so it can be the
  /// inner solver of the method of multipliers and work through the sine transform.
  bool takes_any_cost = false;

  /// The defaults of the options `max_iterations` and `max_evaluations`, which every solver has.
  std::int64_t max_iterations = 10'000;
  std::int64_t max_evaluations = 2'000'000'000;
};

/// What is asked of a solver.
struct Request {
  const Options& options;
  Progress& progress;
  /// The accuracy wanted, in the referee's measures of the cost and of the constraints.
  double tolerance = 1e-6;
  /// Exactly so many equal intervals; `converged` then claims only that the discrete problem is
  /// solved to the tolerance. When absent, the solver refines its mesh.
  std::optional<int> steps;
  /// An answer to a nearby problem, on any mesh, to start from in place of the guesses.
  const Solution* warm_start = nullptr;
};

/// A plug-in. It is stateless: the same problem and request give the same solution.
class Solver {
public:
  explicit Solver(SolverInfo info) : info_(std::move(info)) {}
  Solver(const Solver&) = delete;
  Solver& operator=(const Solver&) = delete;
  virtual ~Solver() = default;

  const SolverInfo& info() const { return info_; }

  /// Why the method has no meaning for a problem that has only features it `takes`.
  virtual std::optional<std::string> refusal(const Problem& /*problem*/) const { return {}; }

  /// The value of an option that `info` does not list, for a solver that passes options on to a
  /// library; nothing if there is no such option. Throws InputError for a bad value.
  virtual std::optional<Value> foreign_option(const std::string& /*name*/,
                                              const std::string& /*text*/) const {
    return {};
  }

  /// Solves a problem that it has not refused. The problem is minimised and has no name.
  virtual Solution solve(const Problem& problem, const Request& request) const = 0;

private:
  SolverInfo info_;
};

using Solvers = std::vector<std::shared_ptr<const Solver>>;

} // namespace ocbench
