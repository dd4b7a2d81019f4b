#include "direct/riccati/sweep.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "direct/transcription/segmentation.hpp"
#include "numerics/dense.hpp"

namespace ocbench::riccati {
namespace {

using namespace transcription;
using enum Sweep::Kernels;

struct Shape {
  int states = 1;
  int controls = 1;
  int parameters = 0;
  int phases = 1;
  Scheme scheme = Scheme::hermite_simpson;
  /// If not zero, each rate is this multiple of a mixture of a few states, which form a chain.
  double coupling = 0;
  bool linear = false; ///< in such a chain
};

/// A random problem of the given sizes, with the Newton system at a random point.
class RandomSystem {
public:
  RandomSystem(const Shape& shape, unsigned seed, double least_diagonal)
      : random_(seed), chain_(segmented(make_problem(shape))),
        forms_(formulations_of(chain_, shape.scheme)),
        program(forms_, uniform_meshes(chain_, 3, 2), unit_scales(forms_)),
        diagonal(draw(program.variable_count(), least_diagonal, 3)),
        weights(draw(program.row_count(), 0.1, 3)), gradient(draw(program.variable_count(), -1, 1)),
        defects(draw(program.row_count(), -1, 1)) {
    program.differentiate(draw(program.variable_count(), -1, 1).data(),
                          draw(program.row_count(), -0.3, 0.3).data(), 1);
  }

  /// The rows that the sweep keeps exactly, if it keeps any.
  std::vector<int> defect_rows() const {
    std::vector<int> rows;
    for (const Series& series : program.row_series()) {
      for (int i = 0; series.defects && i < series.count; ++i) {
        rows.push_back(series.first + i);
      }
    }
    return rows;
  }

  /// The whole symmetric matrix, with the `exact` rows as constraints.
  Matrix dense(const std::vector<int>& exact) const {
    const int size = program.variable_count();
    const int total = size + static_cast<int>(exact.size());
    Matrix matrix(total, total);
    Matrix rows(program.row_count(), size);
    for (const Part* each : program.parts()) {
      const Part& part = *each;
      for (int k = 0; k < part.count; ++k) {
        const double* value = part.derivatives[k];
        for (const auto [row, column] : part.block->jacobian) {
          rows[part.row(row, k)][part.variable(column, k)] = *value++;
        }
        for (const auto [row, column] : part.block->hessian) {
          matrix[part.variable(row, k)][part.variable(column, k)] += *value;
          matrix[part.variable(column, k)][part.variable(row, k)] += row == column ? 0 : *value;
          ++value;
        }
      }
    }
    for (int i = 0; i < size; ++i) {
      matrix[i][i] += diagonal[i];
      for (int row = 0; row < rows.rows(); ++row) {
        if (const auto found = std::ranges::find(exact, row); found != exact.end()) {
          const int place = size + static_cast<int>(found - exact.begin());
          matrix[i][place] = matrix[place][i] = rows[row][i];
        } else {
          add_scaled(matrix[i], weights[row] * rows[row][i], rows[row], size);
        }
      }
    }
    return matrix;
  }

private:
  Vector draw(int count, double least, double most) {
    Vector values(count);
    for (double& value : values) {
      value = least + (most - least) * static_cast<double>(random_()) / 4294967296.0;
    }
    return values;
  }

  static Scales unit_scales(const Formulations& forms) {
    Scales scales;
    for (const Formulation& form : forms) {
      scales.segments.push_back(
          {Vector(form.node.columns, 1), Vector(form.node.rows, 1), Vector(form.end.rows, 1)});
    }
    return scales;
  }

  Problem make_problem(const Shape& shape) {
    const auto [states, controls, parameters, phases, scheme, coupling, linear] = shape;
    Problem problem;
    problem.states.resize(states);
    problem.controls.resize(controls);
    problem.parameters.resize(parameters);
    const auto variables = to_expressions(stage_variables(problem));
    const auto mixture = [&] {
      Expression sum;
      for (const Expression& variable : variables) {
        sum = sum + draw(1, -1, 1)[0] * variable;
      }
      return sum;
    };
    for (State& state : problem.states) {
      state.rate = 3 * mixture() + sin(mixture());
    }
    // Five places apart, so that the chain's order has to be found.
    const auto link = [&, count = states](int i) {
      return 5 * std::clamp(i, 0, count - 1) % count;
    };
    for (int i = 0; coupling != 0 && i < states; ++i) {
      const Vector factors = draw(3, 0.8 * coupling, coupling);
      const Expression& own = variables[link(i)];
      problem.states[link(i)].rate =
          factors[0] * variables[link(i - 1)] - factors[1] * variables[link(i + 1)] +
          factors[2] * (linear ? own : sin(own)) + (i == 0 ? variables[states] : Expression(0));
    }
    problem.states[0].upper = 5;
    problem.states[0].final = 1;
    problem.running_cost = 0.2 * cos(mixture());
    if (linear) {
      problem.states[0].upper = infinity;
      problem.running_cost = pow(mixture(), 2);
    }
    problem.terminal_cost = variables[0] * variables[0];
    problem.path.push_back({linear ? variables[states] : sin(mixture()), Comparison::at_most, 1});
    for (int i = 0; phases > 1 && i < phases; ++i) {
      Problem::Phase& phase = problem.phases.emplace_back();
      if (i + 1 < phases) {
        phase.until = problem.add_parameter("end" + std::to_string(i), (i + 1.0) / phases);
      }
      if (i > 0) {
        phase.jump[0] = variables[0] + 0.3 * sin(variables[states - 1] * variables[0]);
      }
    }
    return problem;
  }

  std::mt19937 random_;
  SegmentedProblem chain_;
  Formulations forms_;

public:
  StagedProgram program;
  Vector diagonal;
  Vector weights;
  Vector gradient;
  Vector defects;
};

/// Returns whether the system had the inertia of a minimum.
bool expect_agreement(RandomSystem& system, Sweep::Kernels kernels, bool exact_defects) {
  const int size = system.program.variable_count();
  const std::vector<int> exact = exact_defects ? system.defect_rows() : std::vector<int>();
  const Matrix matrix = system.dense(exact);
  const bool minimum = symmetric_spectrum(matrix).values[exact.size()] > 0;
  Sweep sweep(system.program, kernels);
  EXPECT_TRUE(sweep.condense());
  EXPECT_EQ(sweep.factorise(system.diagonal.data(), system.weights.data(), exact_defects), minimum);
  if (!minimum) {
    return false;
  }
  Vector expected = system.gradient;
  for (const int row : exact) {
    expected.push_back(system.defects[row]);
  }
  LuFactor factor(matrix.rows());
  EXPECT_TRUE(factor.factorise(matrix.data()));
  factor.solve(expected.data());
  Vector found(size);
  Vector multipliers(system.program.row_count());
  sweep.solve(system.diagonal.data(), system.defects.data(), found.data(), multipliers.data(),
              Purpose::prediction);
  sweep.solve(system.gradient.data(), system.defects.data(), found.data(), multipliers.data(),
              Purpose::correction);
  for (const int row : exact) {
    found.push_back(multipliers[row]);
  }
  add_scaled(found.data(), 1, expected.data(), matrix.rows());
  EXPECT_LT(max_norm(found), 1e-9 * max_norm(expected));
  return true;
}

TEST(Sweep, MatchesADenseSolveAndItsInertia) {
  unsigned seed = 0;
  int minima = 0;
  int others = 0;
  for (int states = 1; states <= 5; ++states) {
    for (int controls = 0; controls <= 3; ++controls) {
      for (int parameters = 0; parameters <= 2; ++parameters) {
        SCOPED_TRACE(++seed);
        RandomSystem system({states, controls, parameters}, seed, seed % 4 == 0 ? -4 : 1);
        ++(expect_agreement(system, fastest, true) ? minima : others);
        expect_agreement(system, fastest, false);
        expect_agreement(system, blocked, true);
        expect_agreement(system, blocked, false);
      }
    }
  }
  EXPECT_GT(minima, 25);
  EXPECT_GT(others, 3);
}

TEST(Sweep, RunsThroughSegmentsAndInnerVariables) {
  unsigned seed = 100;
  int minima = 0;
  for (const Scheme scheme : {Scheme::hermite_simpson, Scheme::radau, Scheme::radau_linear}) {
    for (const int phases : {1, 2, 4}) {
      SCOPED_TRACE(++seed);
      RandomSystem system({2, 1, 1, phases, scheme}, seed, seed % 4 == 0 ? -4 : 2);
      minima += expect_agreement(system, fastest, true) ? 1 : 0;
      expect_agreement(system, blocked, false);
    }
  }
  EXPECT_GT(minima, 4);
}

// A weak coupling leaves most of G negligible, a strong one needs pivoting, and a linear chain
// shares its transitions.
TEST(Sweep, TakesLongChainsOfStates) {
  unsigned seed = 200;
  int minima = 0;
  for (const auto& [states, scheme] :
       {std::pair(11, Scheme::radau), {18, Scheme::trapezoid}, {33, Scheme::hermite_simpson}}) {
    for (const double coupling : {1e-2, 4.0}) {
      for (const bool linear : {false, true}) {
        SCOPED_TRACE(++seed);
        RandomSystem system({states, 5, 1, 1, scheme, coupling, linear}, seed, 2);
        minima += expect_agreement(system, linear ? portable : blocked, true) ? 1 : 0;
        expect_agreement(system, linear ? blocked : portable, seed % 4 > 1);
      }
    }
  }
  EXPECT_GT(minima, 7);
}

} // namespace
} // namespace ocbench::riccati
