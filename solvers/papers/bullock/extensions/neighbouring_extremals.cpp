#include "papers/bullock/extensions/neighbouring_extremals.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "numerics/dense.hpp"
#include "numerics/mesh.hpp"
#include "papers/bullock/extensions/step_sweep.hpp"
#include "papers/bullock/hamiltonian.hpp"

namespace ocbench::bullock {
namespace {

/// The answer's own mesh may be too coarse to place a conjugate point or to tabulate the gains.
constexpr int least_steps = 500;

Path on_fine_mesh(Plant& plant, const Solution& solution) {
  const Trajectory& answer = solution.trajectory;
  const int steps = answer.rows() - 1;
  const int parts = (least_steps + steps - 1) / steps;
  Path path = plant.to_path(
      resample(answer, uniform_mesh(answer.times.front(), answer.times.back(), parts * steps)));
  path.multipliers = solution.terminal_multipliers;
  // The answer's own states are kept, since an unstable plant would drift away from them.
  for (int step = 0; step < path.steps; ++step) {
    if ((step + 1) % parts != 0) {
      plant.advance(path, step);
    }
  }
  plant.close(path);
  path.cost = solution.claimed_cost.value_or(0);
  return path;
}

class Neighbourhood {
public:
  Neighbourhood(Plant& plant, Path path)
      : plant_(plant), n_(plant.states()), m_(plant.controls()), path_(std::move(path)),
        expansion_(plant, path_.steps, true), sweep_(plant, path_.steps) {}

  bool expand() { return expansion_.expand(path_); }

  /// The last time at which Huu is not positive definite.
  std::optional<double> legendre_failure() {
    Hamiltonian hamiltonian(plant_);
    Matrix factor(m_, m_);
    for (int node = path_.steps; node >= 0; --node) {
      hamiltonian.second_order(point_at(path_, node), path_.costates[node]);
      assign(factor.data(), hamiltonian.huu());
      if (!cholesky_factorise(factor.data(), m_)) {
        return path_.times[node];
      }
    }
    return {};
  }

  /// A minimum under any penalty on the terminal constraints is a minimum subject to them. So where
  /// the sweep fails under the largest, which round-off may cause, smaller ones are tried too.
  std::optional<double> conjugate_point() {
    EndPenalty penalty(plant_, path_, expansion_.end());
    std::fill(path_.residuals.begin(), path_.residuals.end(), 0);
    int earliest = path_.steps;
    for (const double penalty_factor : {1e12, 1e10, 1e7, 1e4}) {
      penalty.penalty_factor = penalty_factor;
      if (sweep_.run(path_, expansion_, penalty, Vector(m_))) {
        return {};
      }
      earliest = std::min(earliest, sweep_.failed_step());
    }
    return 0.5 * (path_.times[earliest] + path_.times[earliest + 1]);
  }

  bool free_start_is_minimum() const {
    return StartStep(plant_, m_)
        .solve(path_.states[0], sweep_.curvature(), sweep_.slope().data(), 0);
  }

  /// (6.16) over the problem's own states, in the form that ocbench/feedback.hpp describes.
  std::optional<Table> gains() {
    const Problem& problem = plant_.original();
    const int own = problem.state_count();
    Table table{{"t", "closed_loop"}, Matrix(path_.steps + 1, 2 + m_ * own)};
    for (const Variable& control : problem.controls) {
      for (const State& state : problem.states) {
        table.columns.push_back(fmt::format("d{}/d{}", control.name, state.name));
      }
    }
    const int last = plant_.constraints() > 0 ? last_tenth(path_.steps) : path_.steps;
    for (int node = 0; node <= path_.steps; ++node) {
      table.values[node][0] = path_.times[node];
      table.values[node][1] = node <= last ? 1 : 0;
      if (node <= last && !closed_loop_gains(node, table.values)) {
        return {};
      }
    }
    for (int state = 0; state < own; ++state) {
      open_loop_gains(last, state, table.values);
    }
    return table;
  }

private:
  /// The du at a node that makes the cost to go least. At the final time there is none to go.
  bool closed_loop_gains(int node, Matrix& table) const {
    const int own = plant_.original().state_count();
    double* gains = table[node] + 2;
    if (node == path_.steps) {
      assign(gains, view(table[node - 1] + 2, m_ * own), 2);
      add_scaled(gains, -1, table[node - 2] + 2, m_ * own);
      return true;
    }
    Matrix factor(m_, m_);
    assign(factor.data(), sweep_.control_curvature(node).block(0, n_, m_, m_));
    assign(gains, sweep_.control_curvature(node).block(0, 0, m_, own), -1);
    if (!cholesky_factorise(factor.data(), m_)) {
      return false;
    }
    cholesky_solve(factor.data(), m_, gains, own);
    return true;
  }

  /// The control along the neighbouring extremal that leaves node `from` with one state off by one.
  void open_loop_gains(int from, int state, Matrix& table) {
    const int own = plant_.original().state_count();
    Vector z(n_ + 2 * m_);
    z[state] = 1;
    for (int j = 0; j < m_; ++j) {
      z[n_ + j] = table[from][2 + j * own + state];
    }
    for (int step = from; step < path_.steps; ++step) {
      sweep_.propagate(expansion_, step, 0, z.data());
      for (int j = 0; j < m_; ++j) {
        table[step + 1][2 + j * own + state] = z[n_ + j];
      }
    }
  }

  Plant& plant_;
  int n_;
  int m_;
  Path path_;
  Expansion expansion_;
  StepSweep sweep_;
};

} // namespace

void examine_neighbourhood(Plant& plant, Solution& solution) {
  if (solution.trajectory.empty() || solution.status == Status::non_finite) {
    return;
  }
  Neighbourhood around(plant, on_fine_mesh(plant, solution));
  if (!around.expand()) {
    return;
  }
  Values& details = solution.details;
  if (const std::optional<double> time = around.legendre_failure()) {
    details["sufficiency"] = "not certified: Huu is not positive definite";
    details["legendre_failure_time"] = *time;
  } else if (const std::optional<double> conjugate = around.conjugate_point()) {
    details["sufficiency"] = "not certified: there is a conjugate point";
    details["conjugate_point_time"] = *conjugate;
    if (!solution.converged()) {
      solution.message += "; the sweep meets a conjugate point";
    }
  } else if (!around.free_start_is_minimum()) {
    details["sufficiency"] = "not certified: no strict minimum in the parameters and free states";
  } else if (solution.converged()) {
    details["sufficiency"] = "certified: the strengthened Legendre and Jacobi conditions hold";
    if (std::optional<Table> gains = around.gains()) {
      solution.tables["gains"] = std::move(*gains);
    }
  }
}

} // namespace ocbench::bullock
