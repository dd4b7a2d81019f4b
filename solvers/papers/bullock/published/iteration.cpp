#include "papers/bullock/published/iteration.hpp"

#include <cmath>

#include <fmt/core.h>

#include "papers/bullock/published/forward_pass.hpp"
#include "papers/bullock/start_step.hpp"

namespace ocbench::bullock {
namespace {

constexpr double after_good_run = 0.5; // alpha_g of VI.D
constexpr double after_bad_run = 10;   // alpha_b
/// Integration error moves the cost about as much from one run to the next.
constexpr double cost_noise = 1e-4;
constexpr int most_bad_runs = 14; // in a row

class Iteration {
public:
  Iteration(Plant& plant, const IterationSettings& settings, Progress& progress, Path& path)
      : plant_(plant), settings_(settings), progress_(progress), nominal_(path), trial_(path),
        backward_(plant, settings.sweep), forward_(plant, path.steps, settings.as_listed),
        law_(plant, path.steps), start_(plant, 0), accessory_(plant), slope_(plant.states()),
        weight_(settings.weight) {}

  void run(Solution& solution) {
    if (forward_.fly_open_loop(nominal_, law_.open_loop_from, trial_)) {
      accept();
      loop(solution);
    } else {
      nominal_ = trial_;
      nominal_.cost = infinity;
      solution.end(Status::non_finite, "the states are not finite under the starting control");
    }
    describe(solution);
  }

private:
  void loop(Solution& solution) {
    for (int runs = 0, bad_runs = 0;; ++runs) {
      if (!backward_.integrate_costates(nominal_)) {
        return solution.end(Status::non_finite, "the costates are not finite");
      }
      if (!backward_.constraints_independent()) {
        return solution.end(Status::stalled, "the terminal constraints' gradients are dependent");
      }
      if (is_extremal()) {
        return conclude(solution);
      }
      if (progress_.stops(solution)) {
        return;
      }
      if (runs == settings_.most_runs || bad_runs == most_bad_runs) {
        return solution.end(Status::stalled,
                            fmt::format("no run improves on the last (W = {:.3g}); the mesh may be "
                                        "too coarse for the tolerance",
                                        weight_));
      }
      if (make_run() && is_good_run()) {
        accept();
        progress_.record(nominal_.cost, max_norm(nominal_.residuals));
        if (stop_ && restarts_++ == 0) {
          first_stop_ = nominal_.times[*stop_];
          first_stop_iteration_ = progress_.iterations();
        }
        weight_ *= after_good_run;
        // Runs that change nothing have met the integration error.
        bad_runs = std::abs(nominal_.cost - trial_.cost) < 1e-13 * plant_.cost_size(nominal_.cost)
                       ? bad_runs + 1
                       : 0;
      } else {
        // Ten times a weight of zero would change nothing.
        weight_ = std::max(after_bad_run * weight_, 0.01 * (curvature_ > 0 ? curvature_ : 1));
        ++bad_runs;
      }
    }
  }

  /// One sweep and one flight, from the initial time or from beyond a conjugate point.
  bool make_run() {
    trial_ = nominal_;
    int from = 0;
    stop_ = backward_.sweep(nominal_, weight_, law_);
    if (stop_) {
      const int margin = static_cast<int>(std::lround(settings_.restart_margin * nominal_.steps));
      from = std::min({*stop_ + std::max(1, margin), law_.open_loop_from, nominal_.steps - 1});
      if (from <= *stop_) {
        return false;
      }

    } else if (solve_start(weight_)) {
      start_.apply(nominal_.states[0], start_.longest_fraction(nominal_.states[0]),
                   trial_.states[0]);
    } else {
      return false;
    }
    if (!forward_.fly(nominal_, law_, from, trial_)) {
      return false;
    }
    backward_.fit_multipliers(trial_, forward_.final_costate());
    return true;
  }

  bool solve_start(double weight) {
    for (int i = 0; i < plant_.states(); ++i) {
      slope_[i] = nominal_.costates[0][i] + law_.at_start.b[i];
    }
    return start_.solve(nominal_.states[0], law_.at_start.p, slope_.data(),
                        weight * nominal_.horizon());
  }

  // Fig. 6.4, where the tests ignore a cost's last digits and an error within its bound.
  bool is_good_run() const {
    const double noise = cost_noise * plant_.cost_size(nominal_.cost);
    const bool cost_grew = trial_.cost > nominal_.cost + noise;
    const double before = max_norm(nominal_.residuals);
    const double after = max_norm(trial_.residuals);
    const bool was_met = before <= settings_.tolerance;
    if (settings_.acceptance == Acceptance::text) {
      return was_met ? after <= settings_.tolerance && !cost_grew : after < before;
    }
    return !cost_grew || (!was_met && after < before);
  }

  void accept() {
    std::swap(nominal_, trial_);
    forward_.accept();
  }

  /// Whether the constraints are met and Hu vanishes over the whole horizon. A large W or a
  /// shortened interval can keep the cost from changing, so the report's own test is not used.
  bool is_extremal() {
    const int m = plant_.controls();
    double gain = 0; // of moving each control to the minimum of H
    curvature_ = 0;
    for (int node = 0; node <= nominal_.steps; ++node) {
      const Hamiltonian& h = accessory_.hamiltonian;
      if (accessory_.expand(nominal_, node, 0)) {
        add_product(&gain, h.hu().transposed(), view(accessory_.drift), -0.5);
      } else {
        gain = infinity;
      }
      for (int j = 0; j < m; ++j) {
        curvature_ += std::abs(h.huu()(j, j)) / (m * (nominal_.steps + 1));
      }
    }
    const double allowed = 0.1 * settings_.tolerance * plant_.cost_size(nominal_.cost);
    if (!(gain * nominal_.horizon() / nominal_.steps <= allowed) ||
        max_norm(nominal_.residuals) > settings_.tolerance) {
      return false;
    }
    return plant_.free_states().empty() ||
           (!backward_.sweep(nominal_, 0, law_) && solve_start(0) && start_.decrease() <= allowed);
  }

  void conclude(Solution& solution) {
    if (backward_.sweep(nominal_, 0, law_)) {
      return solution.end(Status::stalled,
                          "the sweep along the extremal stops short of the initial "
                          "time, so the extremal may be no minimum");
    }
    solution.end(Status::converged);
    Table& table = solution.tables["initial_relation"];
    table.values = Matrix(plant_.states(), plant_.states() + 1);
    for (int i = 0; i < plant_.states(); ++i) {
      table.columns.push_back("p_" + plant_.state(i).name);
      *std::copy_n(law_.at_start.p[i], plant_.states(), table.values[i]) = law_.at_start.b[i];
    }
    table.columns.emplace_back("b");
  }

  void describe(Solution& solution) const {
    solution.details["restarts"] = restarts_;
    if (restarts_ > 0) {
      solution.details["first_restart_iteration"] = first_stop_iteration_;
      solution.details["first_sweep_stop_time"] = first_stop_;
    }
  }

  Plant& plant_;
  const IterationSettings& settings_;
  Progress& progress_;
  Path& nominal_;
  Path trial_;
  BackwardPass backward_;
  ForwardPass forward_;
  ControlLaw law_;
  StartStep start_;
  Accessory accessory_;
  Vector slope_;
  double weight_;
  double curvature_ = 0;    ///< the mean size of Huu
  std::optional<int> stop_; ///< the node at which the last sweep stopped short
  std::int64_t restarts_ = 0;
  std::int64_t first_stop_iteration_ = 0;
  double first_stop_ = 0;
};

} // namespace

void iterate(Plant& plant, const IterationSettings& settings, Progress& progress, Path& path,
             Solution& solution) {
  Iteration(plant, settings, progress, path).run(solution);
}

} // namespace ocbench::bullock
