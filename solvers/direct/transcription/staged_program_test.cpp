#include "direct/transcription/staged_program.hpp"

#include <algorithm>
#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "direct/transcription/scaling.hpp"
#include "direct/transcription/segmentation.hpp"
#include "direct/transcription/starts.hpp"
#include "direct/transcription/transfer.hpp"
#include "numerics/dense.hpp"

namespace ocbench::transcription {
namespace {

constexpr Scheme every_scheme[] = {Scheme::hermite_simpson, Scheme::trapezoid, Scheme::euler,
                                   Scheme::radau, Scheme::radau_linear};

/// It has every kind of part: links with a jump, readings, inner rows and an algebraic variable.
const char* const every_part = R"toml(
[tables]
gain = { x = [0, 0.4], y = [1, 2], interpolation = "previous" }
[time]
final = "T"
[parameters]
p = { guess = 0.7 }
t1 = { guess = 1 }
T = { guess = 2 }
[states]
x = { rate = "gain(t)*sin(y)*u + p*z", initial = "p^2", upper = 9 }
y = { rate = "t*x - u^2*y", initial = 1, final = 0.5 }
[algebraics]
z = { equation = "z + z^3 == x*u" }
[controls]
u = { lower = -2 }
[measurements]
t = [0.2, 0.2, 0.6]
y = [1, 1.2, 0.4]
[cost]
running = "cos(x*u) + p*y^2"
terminal = "x*y*initial(x)"
[constraints]
path = ["x*u <= 3", "u^2 + y^2 == 2"]
terminal = ["at(0.8, x*y) <= 1"]
[phases.first]
until = "t1"
[phases.second]
jump = { x = "x*y + p" }
)toml";

/// A problem's program on its first mesh, scaled from its guess.
struct Transcribed {
  Transcribed(const std::string& text, Scheme scheme, int steps)
      : chain(segmented(parse_problem(text))), forms(formulations_of(chain, scheme)),
        guess(guessed_start(chain, uniform_meshes(chain, steps))),
        program(forms, guess.meshes(), Scaler(chain).from_guess(guess)),
        point(to_point(program, guess, Between::chords)), rows(program.row_count()),
        gradient(program.variable_count()) {}

  /// Returns the Lagrangian.
  double evaluate() {
    cost = program.evaluate(point.variables.data(), point.multipliers.data(), 1, rows.data(),
                            gradient.data());
    return cost + dot(rows.data(), point.multipliers.data(), program.row_count());
  }

  SegmentedProblem chain;
  Formulations forms;
  Extremal guess;
  StagedProgram program;
  PrimalDual point;
  double cost = 0;
  Vector rows;
  Vector gradient;
};

/// The Jacobian of the rows and the Hessian of the Lagrangian, each times a direction.
std::pair<Vector, Vector> directional_derivatives(Transcribed& at, const Vector& direction) {
  at.program.differentiate(at.point.variables.data(), at.point.multipliers.data(), 1);
  Vector of_rows(at.rows.size());
  Vector of_gradient(at.gradient.size());
  for (const Part* part : at.program.parts()) {
    for (int k = 0; k < part->count; ++k) {
      const double* value = part->derivatives[k];
      for (const auto [row, column] : part->block->jacobian) {
        of_rows[part->row(row, k)] += *value++ * direction[part->variable(column, k)];
      }
      for (const auto [row, column] : part->block->hessian) {
        const int first = part->variable(row, k);
        const int second = part->variable(column, k);
        of_gradient[first] += *value * direction[second];
        of_gradient[second] += row == column ? 0 : *value * direction[first];
        ++value;
      }
    }
  }
  return {of_rows, of_gradient};
}

TEST(StagedProgram, HasTheDerivativesOfItsValues) {
  std::mt19937 random(1);
  const auto draw = [&] { return static_cast<double>(random()) / 4294967296.0 - 0.5; };
  for (const Scheme scheme : every_scheme) {
    SCOPED_TRACE(name_of(scheme));
    Transcribed at(every_part, scheme, 6);
    const int size = at.program.variable_count();
    Vector direction(size);
    for (int i = 0; i < size; ++i) {
      direction[i] = draw();
      at.point.variables[i] += 0.2 * draw();
    }
    std::ranges::generate(at.point.multipliers, draw);
    at.evaluate();
    const double slope = dot(at.gradient.data(), direction.data(), size);
    auto [of_rows, of_gradient] = directional_derivatives(at, direction);

    constexpr double step = 1e-5;
    double difference = 0;
    for (const double sign : {1.0, -1.0}) {
      add_scaled(at.point.variables.data(), sign > 0 ? step : -2 * step, direction.data(), size);
      difference += sign * at.evaluate() / (2 * step);
      add_scaled(of_rows.data(), -sign / (2 * step), at.rows.data(), at.program.row_count());
      add_scaled(of_gradient.data(), -sign / (2 * step), at.gradient.data(), size);
    }
    EXPECT_NEAR(difference, slope, 1e-7);
    EXPECT_LT(max_norm(of_rows), 1e-7);
    EXPECT_LT(max_norm(of_gradient), 1e-7);
  }
}

TEST(StagedProgram, CoversEachVariableAndRowOnce) {
  for (const Scheme scheme : every_scheme) {
    const Transcribed at(every_part, scheme, 6);
    for (const auto& [list, count] :
         {std::pair(at.program.variable_series(), at.program.variable_count()),
          std::pair(at.program.row_series(), at.program.row_count())}) {
      int next = 0;
      for (const Series& series : list) {
        EXPECT_EQ(series.first, next);
        EXPECT_GT(*std::min_element(series.shares, series.shares + series.count), 1e-6);
        next += series.count;
      }
      EXPECT_EQ(next, count);
    }
  }
}

TEST(StagedProgram, CountsRepeatedReadingsEach) {
  Transcribed at("[time]\nfinal = 1\n[states]\nx = { rate = '0', initial = 1, guess = 1 }\n"
                 "[measurements]\nt = [0.5, 0.5, 0, 1]\nx = [2, 5, 3, 0]\nweights = { x = 2 }",
                 Scheme::hermite_simpson, 3);
  at.evaluate();
  EXPECT_NEAR(at.cost, 2 * (1 + 16 + 4 + 1), 1e-12);
}

/// The errors in the final state and in the cost of x' = -x^2 cos(t), whose solution is
/// 1/(1 + sin(t)). The scheme's equations are solved by fixed-point iteration.
std::pair<double, double> errors_of(Scheme scheme, int steps) {
  Transcribed at("[time]\nfinal = 1\n[states]\nx = { rate = '-x^2*cos(t)', initial = 1 }\n"
                 "[parameters]\nunused = {}\n[cost]\nrunning = 'x*cos(t)'",
                 scheme, steps);
  const Part& intervals = at.program.segments()[0].intervals;
  const int first_state = intervals.block->columns - intervals.defects;
  for (int count = 0; count < 200; ++count) {
    at.evaluate();
    for (int k = 0; k < steps; ++k) {
      for (int row = 0; row < intervals.defects; ++row) {
        at.point.variables[intervals.variable(first_state + row, k)] +=
            at.rows[intervals.row(row, k)];
      }
    }
  }
  return {at.point.variables[steps] - 1 / (1 + std::sin(1.0)),
          at.cost - std::log(1 + std::sin(1.0))};
}

TEST(StagedProgram, IntegratesWithEachSchemesOrder) {
  for (const Scheme scheme : every_scheme) {
    // Without controls, the form that they would have does not limit the order.
    const int order = order_of(is_radau(scheme) ? Scheme::radau : scheme);
    const auto coarse = errors_of(scheme, 12);
    const auto fine = errors_of(scheme, 24);
    EXPECT_NEAR(std::log2(coarse.first / fine.first), order, 0.25) << name_of(scheme);
    EXPECT_NEAR(std::log2(coarse.second / fine.second), order, 0.25) << name_of(scheme);
  }
}

Scales scales_of(const std::string& text) {
  return Transcribed(text, Scheme::trapezoid, 10).program.scales();
}

TEST(Scaler, FollowsAChangeOfUnits) {
  const Scales plain = scales_of(R"toml(
    time.final = 2
    states.x = { rate = "v", initial = 0, final = 3 }
    states.v = { rate = "u - sin(x)", initial = 0 }
    controls.u = {}
    cost.running = "u^2"
    constraints.path = ["v*x <= 4"])toml");
  const Scales other = scales_of(R"toml(
    time.final = 2e3
    states.x = { rate = "1e5*v", initial = 0, final = 3e6 }
    states.v = { rate = "1e-5*(u/7 - sin(x/1e6))", initial = 0 }
    controls.u = {}
    cost.running = "1e-9*(u/7)^2"
    constraints.path = ["v*x <= 4e4"])toml");
  const double factors[] = {1e6, 1e-2, 7};
  for (int i = 0; i < 3; ++i) {
    EXPECT_NEAR(other.quantities[i] / plain.quantities[i] / factors[i], 1, 1e-9);
  }
  EXPECT_NEAR(other.segments[0].path[0] / plain.segments[0].path[0], 1e4, 1e-5);
  EXPECT_NEAR(other.cost / plain.cost, 1e-6, 1e-15);
}

TEST(Scaler, SizesAVariableByWhatItMustMove) {
  const Scales scales = scales_of(R"toml(
    time.final = 1
    states.x = { rate = "1e-4*u", initial = 0, final = 1 }
    states.stored = { rate = "0", initial = 0 }
    controls.u = {}
    cost.running = "u^2"
    phases.first.until = 0.5
    phases.second.jump.stored = "1e8*x")toml");
  EXPECT_NEAR(std::log10(scales.quantities[1]), 8, 0.5);
  EXPECT_NEAR(std::log10(scales.quantities[2]), 4, 0.5);
}

} // namespace
} // namespace ocbench::transcription
