#include "direct/riccati/sweep.hpp"

#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "numerics/dense.hpp"

namespace ocbench::riccati {
namespace {

using namespace transcription;

/// A random problem of the given sizes, with the Newton system at a random point.
class RandomSystem {
public:
  RandomSystem(int states, int controls, int parameters, unsigned seed, double least_diagonal)
      : random_(seed), problem_(make_problem(states, controls, parameters)),
        form_(problem_, Scheme::hermite_simpson),
        program(form_, {0, 0.1, 0.45, 0.6, 1},
                {Vector(form_.node.columns, 1), Vector(1, 1), Vector(form_.end.rows, 1)}),
        diagonal(draw(program.variable_count(), least_diagonal, 3)),
        weights(draw(program.row_count(), 0.1, 3)), gradient(draw(program.variable_count(), -1, 1)),
        defects(draw(program.row_count(), -1, 1)) {
    program.differentiate(draw(program.variable_count(), -1, 1).data(),
                          draw(program.row_count(), -0.3, 0.3).data(), 1);
  }

  /// The whole symmetric matrix, with the first `exact` rows as constraints.
  Matrix dense(int exact) const {
    const int size = program.variable_count();
    Matrix matrix(size + exact, size + exact);
    Matrix rows(program.row_count(), size);
    for (const StagedProgram::Part& part : program.parts()) {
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
        if (row < exact) {
          matrix[i][size + row] = matrix[size + row][i] = rows[row][i];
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

  Problem make_problem(int states, int controls, int parameters) {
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
    problem.states[0].upper = 5;
    problem.states[0].final = 1;
    problem.running_cost = 0.2 * cos(mixture());
    problem.terminal_cost = variables[0] * variables[0];
    problem.path.push_back({sin(mixture()), Comparison::at_most, 1});
    return problem;
  }

  std::mt19937 random_;
  Problem problem_;
  Formulation form_;

public:
  StagedProgram program;
  Vector diagonal;
  Vector weights;
  Vector gradient;
  Vector defects;
};

/// Returns whether the system had the inertia of a minimum.
bool expect_agreement(RandomSystem& system, bool fixed_sizes, bool exact_defects) {
  const int size = system.program.variable_count();
  const int exact = exact_defects ? system.program.defect_count() : 0;
  const Matrix matrix = system.dense(exact);
  const bool minimum = symmetric_spectrum(matrix).values[exact] > 0;
  Sweep sweep(system.program, fixed_sizes);
  EXPECT_TRUE(sweep.condense());
  EXPECT_EQ(sweep.factorise(system.diagonal.data(), system.weights.data(), exact_defects), minimum);
  if (!minimum) {
    return false;
  }
  Vector expected = system.gradient;
  expected.insert(expected.end(), system.defects.begin(), system.defects.begin() + exact);
  LuFactor factor(size + exact);
  EXPECT_TRUE(factor.factorise(matrix.data()));
  factor.solve(expected.data());
  Vector found(size + exact);
  sweep.solve(system.gradient.data(), system.defects.data(), found.data(), found.data() + size);
  add_scaled(found.data(), 1, expected.data(), size + exact);
  EXPECT_LT(max_norm(found), 1e-9 * max_norm(expected));
  return true;
}

TEST(Sweep, MatchesADenseSolveAndItsInertia) {
  unsigned seed = 0;
  int minima = 0;
  int others = 0;
  for (int states = 1; states <= 5; ++states) {
    for (int controls = 0; controls <= 2; ++controls) {
      for (int parameters = 0; parameters <= 2; ++parameters) {
        SCOPED_TRACE(++seed);
        RandomSystem system(states, controls, parameters, seed, seed % 4 == 0 ? -4 : 1);
        ++(expect_agreement(system, true, true) ? minima : others);
        expect_agreement(system, false, true);
        expect_agreement(system, false, false);
      }
    }
  }
  EXPECT_GT(minima, 25);
  EXPECT_GT(others, 3);
}

} // namespace
} // namespace ocbench::riccati
