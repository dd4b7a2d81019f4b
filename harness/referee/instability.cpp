#include "referee/instability.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "expression/calculus.hpp"
#include "referee/integrator.hpp"

namespace ocbench::referee {
namespace {

constexpr double unstable_amplification = 1e4;
constexpr double piece_amplification = 100;
constexpr int most_probes = 8;

int probe_count(const Problem& problem) { return std::min(problem.state_count(), most_probes); }

Vector state_sizes(const Problem& problem, const Trajectory& trajectory) {
  Vector sizes;
  for (int i = 0; i < problem.state_count(); ++i) {
    sizes.push_back(problem.states[i].scale);
    for (int row = 0; row < trajectory.rows(); ++row) {
      sizes[i] = std::max(sizes[i], std::abs(trajectory.states[row][i]));
    }
  }
  return sizes;
}

/// The states, and then each probe: a disturbance, in units of the states' sizes, that follows the
/// linearised dynamics.
Equations probe_equations(const Problem& problem, const Trajectory& trajectory,
                          const Vector& sizes) {
  const int states = problem.state_count();
  Equations equations{problem, trajectory.parameters, {}};
  for (const State& state : problem.states) {
    equations.rates.push_back(state.rate);
  }
  const auto entries = jacobian(equations.rates, symbols(SymbolKind::state, states));
  equations.rates.resize(states * (1 + probe_count(problem)));
  for (const SparseEntry& entry : entries) {
    const Expression slope = entry.value * (sizes[entry.column] / sizes[entry.row]);
    for (int first = states; first < equations.size(); first += states) {
      Expression& rate = equations.rates[first + entry.row];
      rate = rate + slope * Expression::state(first + entry.column);
    }
  }
  return equations;
}

/// Follows disturbances along the returned states, since a replay may have left them far behind.
class Probes {
public:
  Probes(const Problem& problem, const Trajectory& trajectory)
      : trajectory_(trajectory), states_(problem.state_count()), count_(probe_count(problem)),
        unknowns_(states_ * (1 + count_)),
        integrator_(make_integrator(problem, trajectory, unknowns_.size())) {}

  /// One probe for each state, or fixed mixtures of all where there are many.
  void reset() {
    std::uint32_t bits = 1; // a linear congruence, the same every time
    for (int probe = 0; probe < count_; ++probe) {
      for (int i = 0; i < states_; ++i) {
        bits = 1664525U * bits + 1013904223U;
        const double mixed = bits >> 31U == 0 ? 1 : -1;
        probe_at(probe)[i] = count_ < states_ ? mixed : static_cast<double>(i == probe);
      }
    }
  }

  /// Crosses the interval after a row. Returns the largest amplification since the last reset, or
  /// nothing if the interval cannot be crossed.
  std::optional<double> cross(int row) {
    std::copy_n(trajectory_.states[row], states_, unknowns_.begin());
    const Ending ending = integrator_.cross(interval_after(trajectory_, row), unknowns_);
    if (ending != Ending::reached) {
      out_of_work_ = ending == Ending::too_much_work;
      reset();
      return {};
    }
    double largest = 0;
    for (int probe = 0; probe < count_; ++probe) {
      largest = std::max(largest, renew(probe));
    }
    return largest;
  }

  bool out_of_work() const { return out_of_work_; }

private:
  static Integrator make_integrator(const Problem& problem, const Trajectory& trajectory,
                                    std::size_t unknowns) {
    const Vector sizes = state_sizes(problem, trajectory);
    StepControl control{1e-5, sizes, (trajectory.times.back() - trajectory.times.front()) / 100};
    control.floors.resize(unknowns, 1e-2);
    return {probe_equations(problem, trajectory, sizes), control};
  }

  double* probe_at(int probe) { return unknowns_.data() + states_ * (1 + probe); }

  // Round-off strikes at every time, so decay earns no credit against later growth: a probe that
  // has shrunk is brought back to size 1. Returns its size.
  double renew(int probe) {
    double* values = probe_at(probe);
    double size = 0;
    for (int i = 0; i < states_; ++i) {
      size = std::max(size, std::abs(values[i]));
    }
    for (int i = 0; size < 1 && i < states_; ++i) {
      values[i] = size > 1e-100 ? values[i] / size : static_cast<double>(i == probe);
    }
    return size;
  }

  const Trajectory& trajectory_;
  int states_;
  int count_;
  Vector unknowns_;
  Integrator integrator_;
  bool out_of_work_ = false;
};

bool is_unstable(const Problem& problem, const Trajectory& trajectory) {
  Probes probes(problem, trajectory);
  probes.reset();
  for (int row = 0; row + 1 < trajectory.rows() && !probes.out_of_work(); ++row) {
    if (probes.cross(row).value_or(0) > unstable_amplification) {
      return true;
    }
  }
  return false;
}

} // namespace

std::vector<int> cuts_for_instability(const Problem& problem, const Trajectory& trajectory) {
  const Matrix& states = trajectory.states;
  if (states.empty() ||
      std::any_of(states.begin(), states.end(), [](double value) { return std::isnan(value); }) ||
      !is_unstable(problem, trajectory)) {
    return {};
  }
  std::vector<int> cuts;
  Probes probes(problem, trajectory);
  probes.reset();
  int piece_start = 0;
  for (int row = 0; row + 1 < trajectory.rows() && !probes.out_of_work(); ++row) {
    if (probes.cross(row).value_or(0) > piece_amplification && row > piece_start) {
      cuts.push_back(row);
      piece_start = row;
      probes.reset();
      probes.cross(row);
    }
  }
  return cuts;
}

} // namespace ocbench::referee
