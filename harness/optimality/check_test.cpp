#include "optimality/check.hpp"

#include <cmath>
#include <random>

#include <gtest/gtest.h>

#include "runner/optimality_check.hpp"
#include "testing/answers.hpp"
#include "testing/solving.hpp"

namespace ocbench::optimality {
namespace {

using testing::integrator;
using testing::mentions;
using testing::problem_with;
using testing::ramp;

constexpr double tolerance = 1e-4;

OptimalityFindings checked(const Problem& problem, const Proposal& answer,
                           const Proposer& propose = {}) {
  return check_optimality(problem, answer, referee::examine(problem, answer.trajectory, tolerance),
                          tolerance, propose ? propose : default_proposer(problem));
}

/// The default solver's answer, with no more than `verify` needs.
Trajectory controls_for(const Problem& problem) {
  Trajectory answer = solve(problem, "riccati", {.tolerance = tolerance}).solution.trajectory;
  answer.costates = {};
  std::fill(answer.states.begin() + answer.states.columns(), answer.states.end(), std::nan(""));
  return answer;
}

/// What the user would find on handing the better trajectory to `verify`.
void expect_truly_better(const Problem& problem, const Trajectory& answer,
                         const OptimalityFindings& check) {
  ASSERT_EQ(check.optimality, Optimality::improvable) << check.note;
  const Judgement old = judge(problem, answer, tolerance);
  const Judgement better = judge(problem, check.better, tolerance);
  EXPECT_EQ(better.verdict, Verdict::feasible);
  EXPECT_EQ(better.cost, check.better_cost);
  EXPECT_LE(*better.constraint_error, std::max(*old.constraint_error, tolerance / 100));
  EXPECT_GT(cost_sign(problem) * (*old.cost - *better.cost), 0);
}

Proposal no_help(const Trajectory& /*start*/, double /*tolerance*/) { return {}; }

TEST(Optimality, ConvexCatalogueProblemsAreGlobalFromTheirControlsAlone) {
  for (const char* name :
       {"bullock-a", "kao-7-4", "edge-6-2", "burachik-pho-2", "bryson-denham", "home-battery"}) {
    const Problem problem = load_problem(name);
    const OptimalityFindings findings = checked(problem, {controls_for(problem)});
    EXPECT_EQ(findings.optimality, Optimality::global) << name << ": " << findings.note;
    const Optimum optimum = built_in_optima().at(name);
    EXPECT_LE(findings.cost_bound.value_or(infinity), optimum.cost + optimum.uncertainty) << name;
  }
}

TEST(Optimality, OthersAreLocalWithTheirParametersTimesAndPhases) {
  for (const char* name : {"bullock-d", "kao-7-1", "brachistochrone", "hypersensitive",
                           "goddard-three-phase", "driven-pendulum", "gas-oil", "fixed-energy"}) {
    const Problem problem = load_problem(name);
    const OptimalityFindings findings = checked(problem, {controls_for(problem)});
    EXPECT_EQ(findings.optimality, Optimality::local) << name << ": " << findings.note;
    EXPECT_FALSE(findings.cost_bound) << name;
    EXPECT_LE(findings.gap.value_or(1), tolerance) << name;
  }
}

TEST(Optimality, AnInfeasibleAnswerIsNotChecked) {
  const Problem problem = problem_with(R"(x = { rate = "u", initial = 0, final = 1 })");
  EXPECT_FALSE(checked(problem, {ramp(0, 0)}).optimality);
}

TEST(Optimality, AWeakMinimumIsImprovable) {
  const Problem problem = problem_with(integrator, "[cost]\nrunning = \"u^2 - u^4/2 + 0.1*x\"", 1,
                                       "{ lower = -2, upper = 2 }");
  const Trajectory answer = ramp(-0.05, 0);
  const OptimalityFindings check = checked(problem, {answer});
  expect_truly_better(problem, answer, check);
  EXPECT_NEAR(check.better_cost.value_or(0), -4.1, 1e-3);
  // H falls by the whole gain, since the dynamics and the cost are linear in the state.
  const double unit = referee::examine(problem, answer, tolerance)
                          .details.scales.phases[0]
                          .cost(*judge(problem, answer, tolerance).cost);
  EXPECT_NEAR(check.gap.value_or(0) * unit, 4.1, 0.1);
}

TEST(Optimality, AnExtremalIsImprovableOnlyPastItsConjugatePoint) {
  const auto at_rest_until = [](double end) {
    return problem_with(R"(x = { rate = "u", initial = 0, final = 0 })",
                        "[cost]\nrunning = \"u^2 - x^2\"", end, "{ lower = -1, upper = 1 }");
  };
  EXPECT_EQ(checked(at_rest_until(3.1), {ramp(0, 0, 3.1)}, no_help).optimality, Optimality::local);
  // Without a solver the curvature is still found, though no trajectory may come of it.
  EXPECT_TRUE(mentions(checked(at_rest_until(3.2), {ramp(0, 0, 3.2)}, no_help).note,
                       "a direction of negative curvature"));
  expect_truly_better(at_rest_until(4), ramp(0, 0, 4), checked(at_rest_until(4), {ramp(0, 0, 4)}));
}

TEST(Optimality, AGainFromChatteringIsCalledSo) {
  const Problem pulses = problem_with(R"(x = { rate = "v", initial = 1 }
                                         v = { rate = "u^3", initial = 0 })",
                                      "[cost]\nrunning = \"x^2 + v^2 + u^2\"", 8);
  const OptimalityFindings check = checked(pulses, {ramp(0, 0, 8)});
  expect_truly_better(pulses, ramp(0, 0, 8), check);
  EXPECT_TRUE(mentions(check.note, "no minimum may exist")) << check.note;
}

TEST(Optimality, ParametersStartsAndTimesHaveTheirConditions) {
  const auto gap_without_help = [](const Problem& problem, Trajectory answer,
                                   const Vector& parameters) {
    answer.parameters = parameters;
    return checked(problem, {answer}, no_help).gap.value_or(-1);
  };
  const Problem parameter =
      problem_with(R"(x = { rate = "u + k", initial = 0 })",
                   "[parameters]\nk = {}\n[cost]\nrunning = \"u^2\"\nterminal = \"cos(x)\"");
  EXPECT_LT(gap_without_help(parameter, ramp(0, 0), {std::acos(-1)}), 1e-9);
  EXPECT_GT(gap_without_help(parameter, ramp(0.005, 0.005), {std::acos(-1) - 0.015}),
            10 * tolerance);

  // The first phase costs t and the second 0.3, for each unit of time.
  const Problem phases = problem_with(integrator, R"([parameters]
      s = { guess = 0.5 }
      [cost]
      running = "u^2 + 0.3"
      [phases.early]
      until = "s"
      cost.running = "u^2 + t"
      [phases.late])");
  EXPECT_LT(gap_without_help(phases, ramp(0, 0), {0.3}), 1e-9);
  for (const double wrong : {0.0, 0.4, 1.0}) {
    EXPECT_GT(gap_without_help(phases, ramp(0, 0), {wrong}), 100 * tolerance) << wrong;
  }

  const Problem start =
      problem_with(R"(x = { rate = "u" })", "[cost]\nrunning = \"u^2 + (x - 2)^2\"");
  Trajectory answer = ramp(0, 0);
  answer.states = Matrix(2, 1, 2);
  EXPECT_EQ(checked(start, {answer}, no_help).optimality, Optimality::global);
  answer.states = Matrix(2, 1, 1);
  const OptimalityFindings findings = checked(start, {answer}, no_help);
  EXPECT_EQ(findings.optimality, Optimality::improvable);
  EXPECT_LE(findings.cost_bound.value_or(1), 0);
}

TEST(Optimality, ACostWithNoLeastValueGetsNoBound) {
  const Problem problem =
      problem_with(integrator, "[parameters]\nk = {}\n[cost]\nrunning = \"u^2 + 1e-9*k\"");
  Trajectory answer = ramp(0, 0);
  answer.parameters = {0};
  EXPECT_FALSE(checked(problem, {answer}, no_help).cost_bound);
}

TEST(Optimality, ReadsPointMassesAtNeighbouringJumpsOfATariff) {
  const Problem battery = parse_problem(R"toml(
    tables.price = { x = [0, 1, 2, 3, 4, 5], y = [1, 9, 2, 8, 3, 7], interpolation = "previous" }
    time.final = 6
    states.stored = { rate = "u", initial = 0, lower = 0, upper = 1 }
    controls.u = { lower = -2, upper = 2 }
    cost.running = "price(t)*u + 0.01*u^2")toml");
  const Solution solution = solve(battery).solution;
  const OptimalityFindings findings = checked(battery, to_proposal(solution), no_help);
  EXPECT_EQ(findings.optimality, Optimality::global) << findings.note;
  EXPECT_NEAR(findings.cost_bound.value_or(0), -18 + 0.06, 1e-3);
}

TEST(Optimality, TheBoundAllowsForKinksCrossTermsAndTheSense) {
  for (const auto& [cost, optimum] :
       {std::pair{"running = \"abs(u) + 0.5*u^2\"", 1.5},
        std::pair{"running = \"u^2 + 2*x*u + x^2\"", 1 + 1 / std::tanh(1)},
        std::pair{"running = \"-u^2\"\nsense = \"maximize\"", -1.0}}) {
    const Problem problem = problem_with(R"(x = { rate = "u", initial = 0, final = 1 })",
                                         std::string("[cost]\n") + cost);
    const OptimalityFindings findings = checked(problem, {controls_for(problem)});
    EXPECT_EQ(findings.optimality, Optimality::global) << cost << ": " << findings.note;
    EXPECT_GE(cost_sign(problem) * (optimum - findings.cost_bound.value_or(std::nan(""))), 0)
        << cost;
  }
}

TEST(Optimality, AJumpInTheRatesIsNotPassedOver) {
  const Problem problem = problem_with(R"x(x = { rate = "if(x < 0.5, 1, 3) + u", initial = 0 })x",
                                       "[cost]\nrunning = \"u^2\"\nterminal = \"2*x\"");
  const OptimalityFindings findings = checked(problem, {ramp(-0.2, -0.2)}, no_help);
  EXPECT_NE(findings.optimality, Optimality::local);
}

TEST(Optimality, NamesTheUsualSlipsInCostates) {
  const Problem problem = load_problem("bullock-d");
  const Trajectory right = solve(problem, "riccati").solution.trajectory;
  for (const auto& [factor, words] : {std::pair{1.0, ""}, std::pair{-1.0, "wrong sign"},
                                      std::pair{0.5, "constant factor of 0.5"}}) {
    Trajectory answer = right;
    for (double& costate : answer.costates) {
      costate *= factor;
    }
    const OptimalityFindings findings = checked(problem, {answer});
    EXPECT_EQ(findings.optimality, Optimality::local);
    EXPECT_NEAR(findings.costate_error.value_or(9), std::abs(factor - 1), 5e-3);
    EXPECT_EQ(mentions(findings.note, "answer's costates"), factor != 1) << findings.note;
    EXPECT_TRUE(mentions(findings.note, words)) << findings.note;
  }
}

/// Multiplies each number by its own random factor, of about 1 give or take `spread`.
void spoil(Proposal& hints, double spread, std::mt19937& random) {
  const auto disturb = [&](double& value) { value *= 1 + spread * (random() / 2147483648.0 - 1); };
  std::for_each(hints.point_multipliers.begin(), hints.point_multipliers.end(), disturb);
  std::for_each(hints.trajectory.costates.begin(), hints.trajectory.costates.end(), disturb);
  Matrix& densities = hints.densities.values;
  for (int row = 0; row < densities.rows(); ++row) {
    std::for_each(densities[row] + 1, densities[row + 1], disturb);
  }
}

class Spoilt : public ::testing::TestWithParam<const char*> {};

TEST_P(Spoilt, AnswersAndHintsNeverMisleadTheCheck) {
  const Problem problem = load_problem(GetParam());
  const Optimum optimum = built_in_optima().at(GetParam());
  std::mt19937 random(11);
  for (const double change : {0.0, 0.03, 1.0}) {
    // The best answer to a changed cost is feasible, and too costly by about the change's square.
    Problem changed = problem;
    changed.running_cost =
        problem.running_cost + change * Expression::control(0) * sin(9 * Expression::time());
    const Solution solution = solve(changed, "riccati", {.tolerance = 1e-5}).solution;
    const Judgement truth = judge(problem, solution.trajectory, tolerance, optimum);
    ASSERT_NE(truth.verdict, Verdict::infeasible);
    for (const double spread : {0.0, 1e-2, 3.0}) {
      Proposal answer = to_proposal(solution);
      spoil(answer, spread, random);
      const OptimalityFindings findings =
          checked(problem, answer, [&](const Trajectory& start, double wanted) {
            Proposal hints = spread < 1 ? default_proposer(problem)(start, wanted) : answer;
            spoil(hints, spread, random);
            return hints;
          });
      EXPECT_LE(findings.cost_bound.value_or(-infinity), optimum.cost + optimum.uncertainty);
      if (findings.optimality == Optimality::global) {
        EXPECT_NE(truth.verdict, Verdict::feasible) << change << " " << spread;
      }
      if (findings.optimality == Optimality::improvable ||
          (spread < 1 && truth.cost_error > 3 * tolerance)) {
        expect_truly_better(problem, solution.trajectory, findings);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Catalogue, Spoilt,
                         ::testing::Values("bullock-a", "kao-7-3", "kao-7-4", "edge-6-3",
                                           "burachik-pho-2", "waypoint"));

} // namespace
} // namespace ocbench::optimality
