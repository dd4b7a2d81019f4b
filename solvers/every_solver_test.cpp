// What every registered solver must do, whatever its method.
#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include "core/option_parsing.hpp"
#include "pipeline.hpp"
#include "registry.hpp"
#include "testing/solving.hpp"

namespace ocbench {
namespace {

/// A problem whose optimum and first costate are known in closed form.
struct Known {
  const char* text;
  double cost;
  double (*costate)(double time);
};

const Known known_problems[] = {
    // A regulator that does not start at time zero: x = cosh(3 - t) / cosh(2).
    {R"toml(time = { initial = 1, final = 3 }
        states.x = { rate = "u", initial = 1 }
        controls.u = {}
        cost.running = "(x^2 + u^2)/2")toml",
     std::tanh(2.0) / 2, [](double time) { return std::sinh(3 - time) / std::cosh(2.0); }},
    // A maximised cost with a fixed end: u = 2, and the costate is that of the minimised cost.
    {R"(time.final = 0.5
        states.x = { rate = "u", initial = 0, final = 1 }
        controls.u = {}
        cost = { running = "1 - u^2/2", sense = "maximize" })",
     -0.5, [](double /*time*/) { return -2.0; }},
    // Bang-bang, with one switch at t = 1.
    {R"(time.final = 2
        states.x = { rate = "u", initial = 0 }
        controls.u = { lower = -1, upper = 1 }
        cost.running = "x - u")",
     -1, [](double time) { return 2 - time; }},
};

class EverySolver : public ::testing::TestWithParam<std::string> {
protected:
  static const Solver& solver() { return find_solver(GetParam()); }

  static Solution run(const Problem& problem, const std::vector<std::string>& options,
                      PipelineSettings settings = {1e-4}) {
    return run_solver(solver(), problem, resolve_options(solver(), options), settings);
  }

  /// A problem that the solver takes, and that takes it several iterations.
  static Problem harder_problem() {
    for (const char* name : {"bullock-c", "burachik-pho-1", "edge-6-3"}) {
      Problem problem = load_problem(name);
      if (!why_unsupported(solver(), problem, resolve_options(solver()))) {
        return problem;
      }
    }
    throw std::logic_error("the solver takes none of the test problems");
  }
};

TEST_P(EverySolver, StatesItselfFully) {
  EXPECT_FALSE(solver().info().family.empty());
  EXPECT_FALSE(solver().info().summary.empty());
  EXPECT_FALSE(solver().info().paper.empty());
  for (const OptionSpec& spec : all_options(solver())) {
    EXPECT_FALSE(spec.meaning.empty()) << spec.name;
    // A default is itself a value that the option takes.
    const Options options =
        resolve_options(solver(), {spec.name + "=" + to_text(spec.default_value)});
    EXPECT_EQ(options.values.at(spec.name), spec.default_value);
  }
}

TEST_P(EverySolver, RefusesWithAReasonOrFindsTheClosedForm) {
  int solved = 0;
  for (const Known& known : known_problems) {
    SCOPED_TRACE(known.text);
    const Outcome outcome = testing::solve_text(known.text, GetParam(), 1e-4, known.cost);
    if (outcome.solution.status == Status::unsupported) {
      EXPECT_GT(outcome.solution.message.size(), 10U);
      continue;
    }
    ++solved;
    EXPECT_FALSE(outcome.record.false_success());
    // The slowest methods may run out of work on the bang-bang problem, but must say so.
    if (&known == &known_problems[2] && !outcome.solution.converged()) {
      EXPECT_FALSE(outcome.solution.message.empty());
      continue;
    }
    ASSERT_EQ(testing::ending(outcome), "converged optimal");
    EXPECT_NEAR(outcome.solution.claimed_cost.value(), known.cost, 1e-3);
    const Trajectory& answer = outcome.solution.trajectory;
    ASSERT_EQ(answer.costates.rows(), answer.rows());
    for (int row = 0; row < answer.rows(); ++row) {
      // A cost within 1e-4 leaves the path, and so the costate, uncertain by its square root.
      ASSERT_NEAR(answer.costates[row][0], known.costate(answer.times[row]), 2e-2) << row;
    }
  }
  EXPECT_GT(solved, 0);
}

TEST_P(EverySolver, UsesNoExtensionAsPublished) {
  const Options options = resolve_options(solver(), {"max_iterations=100"}, true);
  const Solution solution = run_solver(solver(), harder_problem(), options, {1e-4});
  EXPECT_NE(solution.status, Status::crashed) << solution.message;
  EXPECT_EQ(solution.extensions, std::vector<std::string>{});
}

TEST_P(EverySolver, HasNoFalseSuccessFarFromTheOriginOrInSmallUnits) {
  for (const char* ends : {"initial = 6400500, final = 6400000", "initial = 0, final = 5e-5"}) {
    const Problem problem = parse_problem(std::string(R"(time.final = 1
        states.x = { rate = "v", )") + ends +
                                          R"( }
        states.v = { rate = "u", initial = 0, final = 0 }
        controls.u = {}
        cost.running = "u^2")");
    for (const bool published : {false, true}) {
      const SolveSettings settings{
          .tolerance = 1e-4, .options = {"max_evaluations=100000"}, .published = published};
      EXPECT_FALSE(solve(problem, solver(), settings).record.false_success()) << ends;
    }
  }
}

TEST_P(EverySolver, GivesTheSameOutputForTheSameInput) {
  const Solution first = run(harder_problem(), {"max_iterations=30"});
  const Solution second = run(harder_problem(), {"max_iterations=30"});
  EXPECT_EQ(first.status, second.status);
  EXPECT_EQ(first.iterations, second.iterations);
  EXPECT_FALSE(first.trajectory.empty());
  EXPECT_TRUE(first.trajectory == second.trajectory);
}

TEST_P(EverySolver, KeepsItsLimits) {
  const Solution by_iterations = run(harder_problem(), {"max_iterations=2"}, {1e-8});
  EXPECT_EQ(by_iterations.status, Status::iteration_limit);
  EXPECT_LE(by_iterations.iterations, 2);
  EXPECT_FALSE(by_iterations.message.empty());
  EXPECT_EQ(run(harder_problem(), {"max_evaluations=1"}, {1e-8}).status, Status::iteration_limit);
  EXPECT_EQ(run(harder_problem(), {}, {1e-8, {}, 1e-9}).status, Status::time_limit);
}

TEST_P(EverySolver, UsesTheMeshThatItIsGiven) {
  EXPECT_EQ(run(harder_problem(), {"max_iterations=30"}, {1e-4, 70}).steps, 70);
}

TEST_P(EverySolver, NeverConvergesOnAnImpossibleOrUnboundedProblem) {
  for (const char* text : {R"(time.final = 1
                              states.x = { rate = "u", initial = 0, final = 3 }
                              controls.u = { lower = -1, upper = 1 }
                              cost.running = "x")",
                           R"(time.final = 1
                              states.x = { rate = "u", initial = 0 }
                              states.y = { rate = "1", initial = 0, final = 3 }
                              controls.u = {}
                              cost.running = "u^2")",
                           R"(time.final = 1
                              states.x = { rate = "u", initial = 0 }
                              controls.u = {}
                              cost.terminal = "x")"}) {
    const Solution solution =
        run(parse_problem(text), {"max_iterations=300", "max_evaluations=500000"});
    EXPECT_NE(solution.status, Status::converged) << text;
    EXPECT_NE(solution.status, Status::crashed) << solution.message;
  }
}

TEST_P(EverySolver, NamesAnExpressionThatIsNotFiniteAtTheGuess) {
  const Solution solution = run(parse_problem(R"toml(time.final = 1
      states.x = { rate = "u + log(t - 2)", initial = 0 }
      controls.u = { lower = -1, upper = 1 }
      cost.running = "x^2")toml"),
                                {});
  EXPECT_EQ(solution.status, Status::non_finite);
  EXPECT_NE(solution.message.find("states.x.rate"), std::string::npos) << solution.message;
  EXPECT_NE(solution.message.find("log(t - 2)"), std::string::npos) << solution.message;
}

std::vector<std::string> solver_names() {
  std::vector<std::string> names;
  for (const auto& solver : built_in_solvers()) {
    names.push_back(solver->info().name);
  }
  return names;
}

INSTANTIATE_TEST_SUITE_P(Registry, EverySolver, ::testing::ValuesIn(solver_names()),
                         [](const auto& test) {
                           std::string name = test.param;
                           std::replace(name.begin(), name.end(), '-', '_');
                           return name;
                         });

TEST(Registry, HoldsAllTwentySixSolvers) { EXPECT_EQ(built_in_solvers().size(), 26U); }

} // namespace
} // namespace ocbench
