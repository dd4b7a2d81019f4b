#include "papers/bullock/published/iteration.hpp"

#include <cmath>

#include "numerics/dense.hpp"
#include "papers/bullock/published/forward_pass.hpp"
#include "papers/bullock/published/start_step.hpp"

namespace ocbench::bullock {
namespace {

class Iteration {
public:
  Iteration(Plant& plant, const IterationSettings& settings, Progress& progress, Path& path)
      : plant_(plant), settings_(settings), progress_(progress), nominal_(path), trial_(path),
        backward_(plant, settings.sweep), forward_(plant, path.steps, settings.as_listed),
        law_(plant, path.steps), start_(plant, 0), accessory_(plant), slope_(plant.states()),
        weight_(settings.weight) {}

  void run(Solution& solution) {
    if (forward_.run_open_loop(nominal_, law_.open_loop_from, trial_)) {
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
    for (int runs = 0;; ++runs) {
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
      if (runs == settings_.most_runs || weight_.exhausted()) {
        return weight_.end_stalled(solution);
      }
      if (make_run() &&
          is_good_run(plant_, nominal_, trial_, settings_.acceptance, settings_.tolerance)) {
        accept();
        progress_.record(nominal_.cost, max_norm(nominal_.residuals));
        if (stop_ && restarts_++ == 0) {
          first_stop_ = nominal_.times[*stop_];
          first_stop_iteration_ = progress_.iterations();
        }
        weight_.after_good_run((nominal_.cost - trial_.cost) / plant_.cost_size(nominal_.cost));
      } else {
        weight_.after_bad_run(curvature_);
      }
    }
  }

  /// One backward and one forward integration, from the initial time or from beyond a conjugate
  /// point.
  bool make_run() {
    trial_ = nominal_;
    int from = 0;
    stop_ = backward_.sweep(nominal_, weight_.value(), law_);
    if (stop_) {
      const int margin = static_cast<int>(std::lround(settings_.restart_margin * nominal_.steps));
      from = std::min({*stop_ + std::max(1, margin), law_.open_loop_from, nominal_.steps - 1});
      if (from <= *stop_) {
        return false;
      }
    } else if (solve_start(weight_.value())) {
      start_.apply(nominal_.states[0], start_.longest_fraction(nominal_.states[0]),
                   trial_.states[0]);
    } else {
      return false;
    }
    if (!forward_.run(nominal_, law_, from, trial_)) {
      return false;
    }
    settings_.multiplier_update(backward_, forward_.final_costate(), trial_);
    return true;
  }

  bool solve_start(double weight) {
    for (int i = 0; i < plant_.states(); ++i) {
      slope_[i] = nominal_.costates[0][i] + law_.at_start.b[i];
    }
    return start_.solve(nominal_.states[0], law_.at_start.p, slope_.data(),
                        weight * nominal_.horizon());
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
    const CostateRelation& relation = law_.at_start;
    table.values = Matrix(plant_.states(), plant_.states() + 1);
    for (int i = 0; i < plant_.states(); ++i) {
      table.columns.push_back("p_" + plant_.state(i).name);
      *std::copy_n(relation.p[i], plant_.states(), table.values[i]) = relation.b[i];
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
  StepWeight weight_;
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
