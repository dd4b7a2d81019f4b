#include "direct/transcription/segmentation.hpp"

#include <algorithm>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "model/guess.hpp"

namespace ocbench::transcription {
namespace {

const std::string integrator = "states.x = { rate = 'u', initial = 0 }\ncontrols.u = {}\n";
const std::string tariff =
    "tables.price = { x = [0, 1, 2, 3], y = [1, 2, 3, 4], interpolation = 'previous' }\n"
    "cost.running = 'price(t)*u^2'\n";

TEST(Segmentation, LeavesAPlainProblemWhole) {
  const SegmentedProblem chain =
      segmented(parse_problem(integrator + "time.final = 7\ncost.running = 'u^2'"));
  ASSERT_EQ(chain.segments.size(), 1);
  EXPECT_EQ(chain.segments[0].span(), 1);
  EXPECT_EQ(uniform_meshes(chain, 50)[0].size(), 51);
}

TEST(Segmentation, GivesABreakpointTwoNodesWithOneTime) {
  const SegmentedProblem chain = segmented(parse_problem(integrator + tariff + "time.final = 2.5"));
  ASSERT_EQ(chain.segments.size(), 1);
  const Vector times = real_times(chain.segments[0], uniform_meshes(chain, 2)[0], {});
  EXPECT_EQ(times, (Vector{0, 1, 1, 2, 2, 2.5}));
}

TEST(Segmentation, KeepsAFreeEndBetweenTwoBreakpoints) {
  const Problem problem =
      parse_problem(integrator + tariff + "time.final = 'T'\nparameters.T.guess = 2.5");
  const SegmentedProblem chain =
      segmented(std::make_shared<NormalForm>(normal_form(problem)), guessed_parameters(problem),
                MovingBreakpoints::followed);
  ASSERT_EQ(chain.segments.size(), 2);
  EXPECT_EQ(chain.segments[0].stops.size(), 1);
  EXPECT_TRUE(chain.segments[0].problem.parameters.empty());
  const Variable& end = chain.segments[1].problem.parameters.at(0);
  EXPECT_NEAR(end.lower, 2, 1e-8);
  EXPECT_EQ(end.upper, 3);
  EXPECT_EQ(segmented(problem).missed_breakpoints, 0);
}

TEST(Segmentation, CarriesOnlyTheParametersThatASegmentNeeds) {
  std::string text = integrator + "time.final = 50\ncost.running = 'u^2'\n";
  for (int i = 1; i < 50; ++i) {
    text += fmt::format("parameters.t{0}.guess = {0}\nphases.p{0}.until = 't{0}'\n", i);
  }
  const SegmentedProblem chain = segmented(parse_problem(text + "phases.last = {}"));
  ASSERT_EQ(chain.segments.size(), 50);
  for (const Segment& segment : chain.segments) {
    EXPECT_LE(segment.problem.parameter_count(), 3); // its start, its end and its duration
  }
}

} // namespace
} // namespace ocbench::transcription
