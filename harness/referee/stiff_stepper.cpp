// RODAS, from Hairer and Wanner, Solving Ordinary Differential Equations II, section VI.4. Odeint
// has this method too, but on uBLAS, which Boost 1.74 cannot compile as C++20.

#include <algorithm>
#include <array>
#include <cmath>

#include "expression/calculus.hpp"
#include "expression/graph.hpp"
#include "referee/linear_solve.hpp"
#include "referee/stepper.hpp"

namespace ocbench::referee {
namespace {

constexpr int stages = 6;
using Weights = std::array<double, stages>;

constexpr double diagonal = 0.25;
constexpr Weights nodes{0, 0.386, 0.21, 0.63, 1, 1};
constexpr Weights time_weights{0.25, -0.1043, 0.1035, -0.0362, 0, 0};
constexpr std::array<Weights, stages> point_weights{{
    {},
    {1.544},
    {0.9466785280815826, 0.2557011698983284},
    {3.314825187068521, 2.896124015972201, 0.9986419139977817},
    {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950},
    {1.221224509226641, 6.019134481288629, 12.53708332932087, -0.6878860361058950, 1},
}};
constexpr std::array<Weights, stages> rate_weights{{
    {},
    {-5.6688},
    {-2.430093356833875, -0.2063599157091915},
    {-0.1073529058151375, -9.594562251023355, -20.47028614809616},
    {7.496443313967647, -10.24680431464352, -33.99990352819905, 11.70890893206160},
    {8.083246795921522, -7.981132988064893, -31.52159432874371, 16.31930543123136,
     -6.058818238834054},
}};
constexpr Weights quadratic_weights{10.12623508344586, -7.487995877610167, -34.80091861555747,
                                    -7.992771707568823, 1.025137723295662};
constexpr Weights cubic_weights{-0.6762803392801253, 6.087714651680015, 16.43084320892478,
                                24.76722511418386, -6.594389125716872};

/// By the unknowns, then time, then the controls.
std::vector<SparseEntry> rate_derivatives(const Equations& equations) {
  std::vector<Symbol> variables = symbols(SymbolKind::state, equations.size());
  variables.push_back({SymbolKind::time, 0});
  for (const Symbol control : symbols(SymbolKind::control, equations.problem.control_count())) {
    variables.push_back(control);
  }
  return jacobian(through_algebraics(equations.problem, equations.rates), variables);
}

std::vector<Expression> values_of(const std::vector<SparseEntry>& entries) {
  std::vector<Expression> values(entries.size());
  std::transform(entries.begin(), entries.end(), values.begin(),
                 [](const SparseEntry& entry) { return entry.value; });
  return values;
}

class Rosenbrock final : public Stepper {
public:
  explicit Rosenbrock(const Equations& equations)
      : size_(equations.size()), entries_(rate_derivatives(equations)),
        rates_(equations.problem, equations.parameters, size_, equations.rates),
        derivatives_(equations.problem, equations.parameters, size_, values_of(entries_)),
        entry_values_(entries_.size()), drift_(size_), change_(size_), matrix_(size_, size_),
        pivots_(size_), increments_(stages, size_),
        work_(10.0 * static_cast<double>(Graph(equations.rates).vertices.size()) +
              (size_ / 3.0 + 14) * size_ * size_ + 120.0 * size_ + 400) {}

  void attempt(const Interval& interval, double offset, double length, bool /*continues*/,
               const Vector& from, Vector& to, Vector& error) override {
    linearise(interval, offset, length, from);
    for (int stage = 0; stage < stages; ++stage) {
      for (int i = 0; i < size_; ++i) {
        to[i] = from[i] + combine(point_weights[stage], stage, i);
      }
      double* increment = increments_[stage];
      rates_(interval, offset + nodes[stage] * length, to.data(), increment);
      for (int i = 0; i < size_; ++i) {
        increment[i] += combine(rate_weights[stage], stage, i) / length +
                        length * time_weights[stage] * drift_[i];
      }
      solve_factorised(matrix_, pivots_, increment);
    }
    for (int i = 0; i < size_; ++i) {
      error[i] = increments_[stages - 1][i];
      to[i] += error[i];
      change_[i] = to[i] - from[i];
    }
  }

  void interpolate(double fraction, const Vector& from, Vector& unknowns) override {
    for (int i = 0; i < size_; ++i) {
      const double bend =
          combine(quadratic_weights, stages, i) + fraction * combine(cubic_weights, stages, i);
      unknowns[i] = from[i] + fraction * (change_[i] + (1 - fraction) * bend);
    }
  }

  int error_order() const override { return 4; }
  double work() const override { return work_; }

private:
  double combine(const Weights& weights, int count, int unknown) const {
    double sum = 0;
    for (int stage = 0; stage < count; ++stage) {
      sum += weights[stage] * increments_[stage][unknown];
    }
    return sum;
  }

  void linearise(const Interval& interval, double offset, double length, const Vector& from) {
    derivatives_(interval, offset, from.data(), entry_values_.data());
    matrix_.fill(0);
    for (int i = 0; i < size_; ++i) {
      matrix_[i][i] = 1 / (diagonal * length);
      drift_[i] = 0;
    }
    for (std::size_t k = 0; k < entries_.size(); ++k) {
      // Where a derivative does not exist, the error estimate asks for a short step instead.
      const double value = std::isfinite(entry_values_[k]) ? entry_values_[k] : 0;
      const SparseEntry& entry = entries_[k];
      if (entry.column < size_) {
        matrix_[entry.row][entry.column] -= value;
      } else if (entry.column == size_) {
        drift_[entry.row] += value;
      } else {
        const int control = entry.column - size_ - 1;
        // An algebraic variable has no effect here, and may have no values.
        const double rise = interval.last_controls[control] - interval.first_controls[control];
        drift_[entry.row] += std::isfinite(rise) ? value * rise / interval.length() : 0;
      }
    }
    factorise(matrix_, pivots_);
  }

  int size_;
  std::vector<SparseEntry> entries_;
  Evaluator rates_;
  Evaluator derivatives_;
  Vector entry_values_;
  Vector drift_; ///< how the rates change with time while the unknowns stand still
  Vector change_;
  Matrix matrix_;
  std::vector<int> pivots_;
  Matrix increments_;
  double work_;
};

} // namespace

std::unique_ptr<Stepper> stiff_stepper(const Equations& equations) {
  return std::make_unique<Rosenbrock>(equations);
}

} // namespace ocbench::referee
