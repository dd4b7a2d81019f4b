#include "reproduction/reproduce.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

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

TEST(Claims, ThatAreNotReproducedMayComeCloserButNotMoveAway) {
  const Claim claim{
      .printed = 2.0, .finding = Finding::not_reproduced, .at_least = 3, .at_most = 5};
  EXPECT_TRUE(checked(claim, 4).passed);
  EXPECT_TRUE(checked(claim, 2.5).passed);
  EXPECT_TRUE(checked(claim, 2).passed);
  EXPECT_FALSE(checked(claim, 1.9).passed);
  EXPECT_FALSE(checked(claim, 6).passed);
  EXPECT_FALSE(checked(claim, std::nan("")).passed);
}

TEST(Claims, ThatAreNotReproducedMayPassABoundThatThePaperStates) {
  const Claim claim{.printed = 3.0,
                    .comparison = Comparison::at_most,
                    .finding = Finding::not_reproduced,
                    .at_least = 4,
                    .at_most = 30};
  EXPECT_TRUE(checked(claim, 1).passed);
  EXPECT_FALSE(checked(claim, 31).passed);
}

TEST(Claims, AtRoundOffLevelAreReproducedWithinAQuarter) {
  const Claim claim{.printed = 2e-18, .round_off = 1e-12};
  EXPECT_EQ(checked(claim, 2.4e-18).claim.finding, Finding::reproduced);
  EXPECT_EQ(checked(claim, 2.6e-18).claim.finding, Finding::not_reproduced);
  EXPECT_TRUE(checked(claim, 2.4e-18).passed);
  EXPECT_TRUE(checked(claim, 0).passed);
  EXPECT_FALSE(checked(claim, 2e-12).passed);
}

TEST(Claims, ThatAreTruncatedAgreeOnlyAwayFromZero) {
  const Claim claim{.printed = -4.293, .tolerance = 1e-3, .caveat = Caveat::truncated};
  EXPECT_TRUE(checked(claim, -4.29386).passed);
  EXPECT_FALSE(checked(claim, -4.2928).passed);
  EXPECT_FALSE(checked(claim, -4.2941).passed);
}

TEST(Claims, ThatAreSlowAreMeasuredOnlyOnRequest) {
  Echo echo;
  Claim claim{.at = {{"value", 2.0}}, .printed = 2.0, .tolerance = 0.1, .last_measured = 2.05};
  EXPECT_EQ(check(claim, echo).measured, 2.05);
  EXPECT_TRUE(check(claim, echo).on_file);
  EXPECT_EQ(check(claim, echo, true).measured, 2.0);
  EXPECT_TRUE(check(claim, echo, true).passed);
  claim.last_measured = 3;
  EXPECT_FALSE(check(claim, echo).passed);
  EXPECT_TRUE(says(check(claim, echo, true).error, "out of date"));
}

TEST(Claims, AreCountedOnceWithOurOwnChecksApart) {
  const Claim right{.printed = 1.0};
  const Claim wrong{
      .printed = 2.0, .finding = Finding::erratum, .corrected = 1, .reason = "A sign."};
  const std::vector<CheckedClaim> claims{
      checked(right, 1),
      checked({.printed = 1.0, .repeats = true}, 1),
      checked({.printed = 1.0, .kind = ClaimKind::own}, 1),
      checked({.printed = 7.0, .corrected = 1, .caveat = Caveat::scan_fault}, 1),
      checked(wrong, 1),
      checked(wrong, 1)};
  EXPECT_TRUE(says(claims_tally(claims),
                   "4 distinct printed values and statements: 1 reproduced, 2 wrong in print, 1 "
                   "garbled…1 erratum…1 repeat and 1 check of our own"));
}

TEST(Figures, KeepTheirPeaksAndBreaksWhenThinned) {
  Curve curve{.x = Vector(100'000), .y = Vector(100'000)};
  std::iota(curve.x.begin(), curve.x.end(), 0);
  curve.y[31'234] = 7;
  curve.y[70'001] = std::nan("");
  const Curve thin = thinned(Figure{.panels = {{.curves = {curve}}}}).panels[0].curves[0];
  EXPECT_LT(thin.x.size(), 1000);
  EXPECT_EQ(thin.x.back(), 99'999);
  EXPECT_EQ(std::ranges::count(thin.y, 7), 1);
  EXPECT_EQ(std::ranges::count_if(thin.y, [](double y) { return std::isnan(y); }), 1);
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
  const auto claims = reproduce({{"kao", "kao"}, {"Table 1"}}).claims;
  ASSERT_FALSE(claims.empty());
  EXPECT_EQ(claims.size(), reproduce({{"kao"}, {"Table 1"}}).claims.size());
  for (const CheckedClaim& each : claims) {
    EXPECT_EQ(table_of(each.claim.place), "Table 1");
  }
  EXPECT_TRUE(says(input_error([] { reproduce({.papers = {"koa"}}); }), "did you mean 'kao'"));
  EXPECT_TRUE(says(input_error([] { reproduce({{"kao"}, {"Tabel 1"}}); }), "'Table 1'"));
}

TEST(Claims, AreSummedUpWithEveryFailureShown) {
  std::vector<CheckedClaim> claims(
      300, checked({.paper = "p", .place = "Table 1, row 1", .printed = 1.0}, 1));
  claims.push_back(checked({.paper = "p", .place = "Table 2, row 7", .printed = 1.0}, 1.25));
  const std::string text = findings_text({claims}, false);
  EXPECT_TRUE(says(text, "Table 1…300…FAILED…row 7…printed 1, measured 1.25…1 check FAILED"));
  EXPECT_LT(text.size(), 1200);
}

} // namespace
} // namespace ocbench::testing
