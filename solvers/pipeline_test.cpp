#include "pipeline.hpp"

#include <gtest/gtest.h>

#include "core/option_parsing.hpp"
#include "registry.hpp"
#include "testing/allocations.hpp"

namespace ocbench {
namespace {

/// Reports what it was given, or throws if told to.
class Witness final : public Solver {
public:
  Witness()
      : Solver({"witness",
                "tests",
                "",
                "",
                {flag_option("throw", false, ""), integer_option("count", 3, "", 1, 100),
                 number_option("size", 0.5, "", 0, 1),
                 when_published(false, flag_option("momentum", true, "")),
                 choice_option("search", {"quadratic", "accurate"}, "")},
                Features::all()}) {}

  Solution solve(const Problem& problem, const Request& request) const override {
    if (request.options.flag("throw")) {
      throw std::runtime_error("out of ideas");
    }
    for (int i = 0; i < 2 && request.options.flag("momentum"); ++i) {
      request.progress.note_extension("momentum");
    }
    if (!request.options.published) {
      request.progress.note_extension("finish");
    }
    Solution solution;
    solution.details = {{"labels", problem.name + problem.title + problem.source},
                        {"minimised", problem.sense == Sense::minimize}};
    solution.claimed_cost = -2;
    request.progress.record(-1, 0);
    return solution;
  }
};

std::string error_of(const std::string& assignment) {
  try {
    resolve_options(Witness(), {assignment});
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

TEST(Pipeline, ListsTheExtensionsThatActed) {
  using Names = std::vector<std::string>;
  const auto acted = [](const Names& options, bool published) {
    const Witness witness;
    return run_solver(witness, load_problem("fuller"), resolve_options(witness, options, published),
                      {})
        .extensions;
  };
  EXPECT_EQ(acted({}, false), (Names{"finish", "momentum"}));
  EXPECT_EQ(acted({}, true), Names{});
  EXPECT_EQ(acted({"momentum=true"}, true), Names{"momentum"});
}

TEST(Pipeline, HidesTheProblemsNameAndRestoresItsSense) {
  const Witness witness;
  const Solution solution =
      run_solver(witness, load_problem("hang-glider"), resolve_options(witness), {});
  EXPECT_EQ(solution.details.at("labels"), Value(std::string()));
  EXPECT_EQ(solution.details.at("minimised"), Value(true));
  EXPECT_EQ(solution.claimed_cost, 2);
  EXPECT_EQ(solution.history.at(0).cost, 1);
  EXPECT_EQ(solution.iterations, 1);
  EXPECT_EQ(solution.message, "the solver gave no reason");
}

TEST(Pipeline, TurnsAnExceptionIntoACrash) {
  const Witness witness;
  const Solution solution =
      run_solver(witness, load_problem("fuller"), resolve_options(witness, {"throw=yes"}), {});
  EXPECT_EQ(solution.status, Status::crashed);
  EXPECT_EQ(solution.message, "the solver threw an exception: out of ideas");
}

TEST(Options, AreTypedAndALaterOneWins) {
  const Options options =
      resolve_options(Witness(), {"count=5", "count = 1e1", "size=.25", "search=accurate"});
  EXPECT_EQ(options.integer("count"), 10);
  EXPECT_EQ(options.number("size"), 0.25);
  EXPECT_EQ(options.text("search"), "accurate");
  EXPECT_THROW(options.number("count"), std::logic_error);
}

TEST(Options, ExplainEachMistake) {
  EXPECT_EQ(error_of("cuont=2"), "witness has no option 'cuont'; did you mean 'count'?");
  EXPECT_EQ(error_of("count=2.5"), "option 'count' must be a whole number, not '2.5'");
  EXPECT_EQ(error_of("count=0"), "option 'count' must be at least 1, not '0'");
  EXPECT_EQ(error_of("size=nan"), "option 'size' must be a number, not 'nan'");
  EXPECT_EQ(error_of("throw=maybe"), "option 'throw' must be true or false, not 'maybe'");
  EXPECT_EQ(error_of("search=acurate"), "option 'search' must be one of quadratic, accurate, not "
                                        "'acurate'; did you mean 'accurate'?");
  EXPECT_EQ(error_of("count"), "'count' sets no value; write KEY=VALUE");
  EXPECT_THROW(find_solver("ricatti"), InputError);
}

TEST(Progress, ThinsALongHistoryWithoutAllocating) {
  Progress progress;
  const auto allocations = testing::allocations();
  for (int i = 1; i <= 10'000; ++i) {
    progress.record(i, 0);
  }
  EXPECT_EQ(testing::allocations(), allocations);
  const auto history = progress.history();
  EXPECT_LE(history.size(), 1025U);
  EXPECT_EQ(history.front().cost, 1);
  EXPECT_EQ(history.back().cost, 10'000);
}

TEST(Progress, AnAllowanceEndsASubproblemButNotTheSolve) {
  Progress progress({3});
  {
    const Progress::Allowance allowance(progress, 1);
    progress.record(0, 0);
    EXPECT_TRUE(progress.exhausted());
  }
  EXPECT_FALSE(progress.exhausted());
  const Progress::Allowance generous(progress, 100);
  progress.record(0, 0);
  progress.record(0, 0);
  EXPECT_TRUE(progress.exhausted());
}

} // namespace
} // namespace ocbench
