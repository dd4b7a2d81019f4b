#include "reproduction/reproduce.hpp"

#include <cmath>

#include "report/findings.hpp"
#include "reproduction/experiments.hpp"
#include "testing/errors.hpp"

namespace ocbench::testing {
namespace {

/// Measures whatever the claim's `at` says.
class Echo : public Experiments {
public:
  double measure(const Claim& claim) override { return number_at(claim, "value"); }
  using Experiments::paper_run;
};

CheckedClaim checked(Claim claim, double measured) {
  Echo echo;
  claim.at["value"] = measured;
  return check(claim, echo);
}

TEST(Claims, AreReproducedWithinTheirTolerance) {
  Claim claim{.printed = 2.0, .tolerance = 0.1};
  EXPECT_TRUE(checked(claim, 2.09).passed);
  EXPECT_FALSE(checked(claim, 2.11).passed);
  EXPECT_FALSE(checked(claim, 1.89).passed);
  claim.comparison = Comparison::at_most;
  EXPECT_TRUE(checked(claim, -5).passed);
  EXPECT_FALSE(checked(claim, 2.11).passed);
  EXPECT_FALSE(checked(claim, -infinity).passed);
  claim.comparison = Comparison::at_least;
  EXPECT_TRUE(checked(claim, 5).passed);
  EXPECT_FALSE(checked(claim, 1.89).passed);
}

TEST(Claims, AreErrataOnlyIfThePrintedValueIsNotMeasured) {
  const Claim claim{
      .printed = 2.0, .tolerance = 0.1, .finding = Finding::erratum, .corrected = 2.15};
  EXPECT_TRUE(checked(claim, 2.2).passed);
  EXPECT_FALSE(checked(claim, 2.08).passed);
  EXPECT_FALSE(checked(claim, 3).passed);
}

TEST(Claims, ThatAreNotReproducedMustKeepTheWeakerClaim) {
  const Claim claim{
      .printed = 2.0, .finding = Finding::not_reproduced, .at_least = 3, .at_most = 5};
  EXPECT_TRUE(checked(claim, 4).passed);
  EXPECT_FALSE(checked(claim, 2).passed);
  EXPECT_FALSE(checked(claim, 6).passed);
  EXPECT_FALSE(checked(claim, std::nan("")).passed);
}

TEST(Claims, FailAloneWhenTheyCannotBeMeasured) {
  Echo echo;
  const CheckedClaim result = check({.printed = 0.0}, echo);
  EXPECT_FALSE(result.passed);
  EXPECT_TRUE(says(result.error, "needs the number 'value'"));
}

TEST(Claims, ShareEqualRuns) {
  Echo echo;
  const Claim claim{.problem = "kao-7-4", .solver = "kao-a3"};
  const Outcome& run = echo.paper_run(claim, {}, 10);
  EXPECT_EQ(run.record.steps, 10);
  EXPECT_EQ(&run, &echo.paper_run(claim, {}, 10));
  EXPECT_NE(&run, &echo.paper_run(claim, {}, 20));
  EXPECT_NE(&run, &echo.paper_run(claim, {"max_iterations=1"}, 10));
}

TEST(Claims, AreChosenByPaperAndWholePlace) {
  const auto claims = reproduce({"kao", "kao"}, {"Table 1"});
  ASSERT_FALSE(claims.empty());
  EXPECT_EQ(claims.size(), reproduce({"kao"}, {"Table 1"}).size());
  for (const CheckedClaim& each : claims) {
    EXPECT_EQ(table_of(each.claim), "Table 1");
  }
  EXPECT_TRUE(says(input_error([] { reproduce({"koa"}); }), "did you mean 'kao'"));
  EXPECT_TRUE(says(input_error([] { reproduce({"kao"}, {"Tabel 1"}); }), "'Table 1'"));
}

TEST(Claims, AreSummedUpWithEveryFailureShown) {
  std::vector<CheckedClaim> claims(
      300, checked({.paper = "p", .place = "Table 1, row 1", .printed = 1.0}, 1));
  claims.push_back(checked({.paper = "p", .place = "Table 2, row 7", .printed = 1.0}, 1.25));
  const std::string text = findings_text(claims, false);
  EXPECT_TRUE(says(text, "Table 1…300…FAILED…row 7…printed 1, measured 1.25…1 FAILED"));
  EXPECT_LT(text.size(), 1000);
}

} // namespace
} // namespace ocbench::testing
