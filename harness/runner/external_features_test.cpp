#include "runner/external_features.hpp"

#include "runner/problem_json.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"

namespace ocbench {
namespace {

using testing::says;

std::string refusal_of(const ExternalFeatures& features, const std::string& rest) {
  return features.refusal(parse_problem("time.final = 1\nstates.x.rate = 1\n" + rest))
      .value_or("taken");
}

TEST(ExternalFeatures, AProgramGetsOnlyWhatItOptedInto) {
  const ExternalFeatures silent = declared_features({"sh", "-c", "true"});
  EXPECT_EQ(refusal_of(silent, "cost.running = 'hypot(x, 1)'"), "taken");
  EXPECT_TRUE(says(refusal_of(silent, "cost.running = 'erf(x)'"), "takes: special-functions'"));
  EXPECT_TRUE(says(refusal_of(silent, "controls.u.guess = 'floor(t)'"), "takes: conditions'"));
  EXPECT_TRUE(says(refusal_of(silent, "definitions.unused = 'integral(x)'"), "takes: integrals'"));

  const testing::TemporaryFolder folder;
  const ExternalFeatures declared = declared_features(
      {"python3", folder.write("a.py", "#!\n# ocbench-takes: phases, special-functions\r\n")});
  EXPECT_EQ(refusal_of(declared, "phases.a.cost.running = 'erf(x)'"), "taken");
  EXPECT_TRUE(says(refusal_of(declared, "phases.a.cost.terminal = 'at(1, x)'"), ": inner-times'"));
  EXPECT_TRUE(says(testing::input_error([&] {
                     declared_features({folder.write("b.py", "# ocbench-takes: phase")});
                   }),
                   "b.py…did you mean 'phases'?"));
}

TEST(ExternalFeatures, TheNormalFormHasEachPhaseWhole) {
  const Problem problem =
      load_problem(testing::source_path("problems/files/fixtures/every-feature.toml"));
  const JsonReader form = JsonReader::parse(normal_form_json(problem).text(), "form");
  const std::vector<JsonReader> phases = form["phases"].items();
  ASSERT_EQ(phases.size(), 2);
  EXPECT_EQ(phases[1]["time"]["initial"].text(), "switch");
  EXPECT_EQ(phases[1]["jump"].texts(),
            (std::vector<std::string>{"x/2", "y", "added_1", "added_2"}));
  EXPECT_EQ(phases[0]["controls"].items().at(0)["upper"].number(), 4);
  EXPECT_EQ(phases[1]["controls"].items().at(1)["equation"]["right"].text(), "u");
  EXPECT_EQ(phases[1]["breakpoints"].items().at(0)["t"].number(), 2);
  EXPECT_EQ(form["readings"].items().at(0)["value"].number(), 0.3);
}

} // namespace
} // namespace ocbench
