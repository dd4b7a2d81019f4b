#include <array>
#include <cmath>
#include <functional>
#include <random>

#include <fmt/format.h>

#include <ocbench/referee.hpp>

#include "files/collocation_points.hpp"
#include "files/trajectory_file.hpp"
#include "testing/errors.hpp"

namespace ocbench::collocation_test {
namespace {

using testing::input_error;
using testing::says;

constexpr Scheme schemes[] = {gauss_scheme, lobatto_scheme, left_radau_scheme, right_radau_scheme};

Problem integrator(double end = 1) {
  Problem problem;
  problem.add_state("x", 0);
  const Expression control = problem.add_control("u");
  problem.states[0].rate = control;
  problem.running_cost = control * control;
  problem.final_time = end;
  return problem;
}

TrajectoryFile read(const std::string& text, const Problem& problem = integrator(),
                    double tolerance = 1e-2) {
  return parse_trajectory_file(problem, text, "a.csv", Hold::collocation, tolerance);
}

enum class Boundaries { absent, once, twice };

/// Writes a file as a collocation code would.
struct Export {
  Scheme scheme;
  Vector edges;
  std::vector<int> points; ///< of each interval
  Boundaries boundaries = Boundaries::once;
  std::string filler; ///< the control where the method has none
  std::string time_format = "{}";

  /// `control` takes the interval and the place in it, from 0 to 1.
  std::string text(const std::function<double(int, double)>& control) const {
    std::string rows = "t,u\n";
    const int count = static_cast<int>(points.size());
    for (int k = 0; k < count; ++k) {
      const auto add = [&](double place, bool is_point) {
        rows += fmt::format(fmt::runtime(time_format), std::lerp(edges[k], edges[k + 1], place)) +
                "," + (is_point ? fmt::format("{}", control(k, place)) : filler) + "\n";
      };
      const bool twice = boundaries == Boundaries::twice;
      const bool once = boundaries == Boundaries::once;
      const bool start_is_written = k > 0 && scheme.has_end;
      if (twice || ((scheme.has_start || once) && !start_is_written)) {
        add(0, scheme.has_start);
      }
      for (const double place : inner_points(scheme, points[k] - scheme.end_points())) {
        add(place, true);
      }
      if (twice || scheme.has_end || (once && k + 1 == count)) {
        add(1, scheme.has_end);
      }
    }
    return rows;
  }
};

double integral(const Trajectory& rows) {
  double sum = 0;
  for (int k = 1; k < rows.rows(); ++k) {
    sum +=
        (rows.times[k] - rows.times[k - 1]) * (rows.controls[k][0] + rows.controls[k - 1][0]) / 2;
  }
  return sum;
}

TEST(CollocationPoints, AreThoseOfTheTextbooks) {
  EXPECT_NEAR(inner_points(gauss_scheme, 3)[0], 0.5 - std::sqrt(0.15), 1e-15);
  EXPECT_NEAR(inner_points(lobatto_scheme, 3)[2], 0.5 + std::sqrt(21.0) / 14, 1e-15);
  EXPECT_NEAR(inner_points(right_radau_scheme, 2)[0], (4 - std::sqrt(6.0)) / 10, 1e-15);
  EXPECT_NEAR(inner_points(left_radau_scheme, 2)[0], (6 - std::sqrt(6.0)) / 10, 1e-15);
  // Abramowitz and Stegun, table 25.4.
  EXPECT_NEAR(2 * inner_points(gauss_scheme, 96)[95] - 1, 0.999689503883230766828, 1e-15);
  for (const Scheme& scheme : schemes) {
    for (int count = 1; count <= most_collocation_points; ++count) {
      const Vector& points = inner_points(scheme, count);
      EXPECT_EQ(std::adjacent_find(points.begin(), points.end(),
                                   [](double a, double b) { return b - a < 1e-5; }),
                points.end());
    }
  }
}

TEST(CollocationHold, FindsAnyMeshHoweverItIsWritten) {
  std::mt19937 random(15);
  for (int trial = 0; trial < 240; ++trial) {
    Export file{schemes[trial % 4], {0}, {}, static_cast<Boundaries>(trial / 4 % 3)};
    file.filler = std::array{"", "NaN", "0", "7"}[random() % 4];
    file.time_format = std::array{"{}", "{:.6g}", "{:.4f}", "{:.5e}"}[random() % 4];
    for (int count = 1 + static_cast<int>(random() % 6); count > 0; --count) {
      file.edges.push_back(file.edges.back() + 0.2 + static_cast<double>(random() % 1000) / 997);
      file.points.push_back(3 + static_cast<int>(random() % 7));
    }
    // A parabola on each interval, whose mean is 5/3.
    const std::string text = file.text([](int, double s) { return 1 + 4 * s * (1 - s); });
    const TrajectoryFile found = read(text, integrator(file.edges.back()));
    ASSERT_EQ(found.collocation_intervals, file.points.size()) << text;
    EXPECT_TRUE(says(found.collocation_note, file.scheme.name)) << text;
    EXPECT_NEAR(integral(found.trajectory), file.edges.back() * 5 / 3, 1e-12) << text;
  }
}

TEST(CollocationHold, TakesDegreeOneHundred) {
  for (const Scheme& scheme : schemes) {
    for (const Boundaries boundaries : {Boundaries::absent, Boundaries::once}) {
      const Export file{scheme, {0, 1}, {101}, boundaries, "", "{:.6f}"};
      const TrajectoryFile found = read(file.text([](int, double s) { return std::cos(40 * s); }));
      EXPECT_TRUE(says(found.collocation_note, fmt::format("1 interval of 101 {}", scheme.name)));
      EXPECT_NEAR(integral(found.trajectory), std::sin(40.0) / 40, 1e-9);
    }
  }
}

TEST(CollocationHold, TakesTheLowestDegrees) {
  const std::pair<const char*, const char*> files[] = {
      {"0,\n0.25,1\n0.5,2\n0.75,4\n1,1\n", "4 intervals of 1 right Radau point"},
      {"0,1\n0.25,2\n0.5,4\n0.75,1\n1,\n", "4 intervals of 1 left Radau point"},
      {"0.25,1\n0.75,3\n", "2 intervals of 1 Gauss point"},
      {"0,\n0.1,6\n0.2,\n0.6,1\n1,\n", "2 intervals of 1 Gauss point"},
      {"0,6\n0.1,6\n0.2,1\n0.6,1\n1,1\n", "2 intervals of 1 Gauss point"},
      {"0,1\n0.25,2\n0.5,3\n0.75,2\n1,1\n", "2 intervals of 3 Lobatto points"},
      {"0,1\n0.1,3\n0.1,4\n1,0\n", "2 intervals of 2 Lobatto points"},
      {"0,\n0.1,2\n0.4,2\n1,2\n", "2 intervals of 1 to 2 right Radau points"}};
  for (const auto& [rows, note] : files) {
    const TrajectoryFile found = read(std::string("t,u\n") + rows);
    EXPECT_TRUE(says(found.collocation_note, note));
    EXPECT_NEAR(integral(found.trajectory), 2, 1e-14) << rows;
  }
}

TEST(CollocationHold, KeepsJumpsAndTheFilesStates) {
  const Trajectory rows =
      read("t x u\n0 0 1\n0.15 0.15 1\n0.30000000000000004 0.3 1\n0.3 0.3 -1\n0.65 -0.05 -1\n"
           "1 -0.4 -1\n")
          .trajectory;
  EXPECT_EQ(judge(integrator(), rows, 1e-12).verdict, Verdict::feasible);
  EXPECT_NEAR(integral(rows), -0.4, 1e-15);
  EXPECT_TRUE(std::isnan(rows.states[1][0]));
  EXPECT_EQ(rows.states[rows.rows() - 1][0], -0.4);
}

TEST(CollocationHold, AddsAnErrorFarBelowTheTolerance) {
  const Export file{right_radau_scheme, {0, 0.3, 1}, {5, 4}};
  const std::string text = file.text([](int, double s) { return s * s * s; });
  for (const double tolerance : {1e-2, 1e-4}) {
    const Trajectory rows = read(text, integrator(), tolerance).trajectory;
    EXPECT_NEAR(*judge(integrator(), rows, 1e-8).cost, 1.0 / 7, 1e-5 * tolerance);
  }
}

TEST(CollocationHold, ClipsThePolynomialButNotTheFilesOwnValues) {
  Problem problem = integrator();
  problem.controls[0].upper = 1;
  // The line 3t/2 - 1/4, through two points, reaches the bound at t = 5/6.
  const Export file{gauss_scheme, {0, 1}, {2}};
  const TrajectoryFile found =
      read(file.text([](int, double s) { return 1.5 * s - 0.25; }), problem);
  EXPECT_TRUE(says(found.collocation_note, "u is clipped to its bounds, by up to 0.25"));
  EXPECT_NEAR(integral(found.trajectory), 0.5 - 0.25 / 12, 1e-12);
  EXPECT_EQ(judge(problem, found.trajectory, 1e-9).verdict, Verdict::feasible);

  const TrajectoryFile beyond = read(file.text([](int, double s) { return 2 * s; }), problem);
  EXPECT_EQ(judge(problem, beyond.trajectory, 1e-2).verdict, Verdict::infeasible);
}

TEST(CollocationHold, SaysWhereTheTimesStopFitting) {
  const auto mistake = [](const std::string& rows, const Problem& problem = integrator()) {
    return input_error([&] { read("t,u\n" + rows, problem); });
  };
  const char* const no_method = "a.csv: the times are not the points of a Radau, Gauss or Lobatto";
  EXPECT_TRUE(says(mistake("0,\n0.13,1\n0.2,2\n0.67,3\n1,4\n"), no_method));
  EXPECT_TRUE(says(mistake("0,1\n0.2,2\n0.4,3\n0.6,4\n0.8,5\n1,6\n"), no_method));
  EXPECT_TRUE(says(mistake("0,1\n0.1464,2\n0.5,3\n0.8536,4\n1,5\n0.9,1\n"), "goes backward"));
  const std::string radau = "0,\n0.155051,1\n0.644949,2\n1,3\n";
  EXPECT_TRUE(says(mistake(radau + "1.155051,1\n1.6,2\n2,3\n", integrator(2)),
                   "a.csv:6: the times are right Radau points up to t = 1, but"));
  EXPECT_TRUE(says(mistake(radau, integrator(2)), "a.csv:5:…t = 2…add that row"));
  EXPECT_TRUE(says(mistake(radau, integrator(0.5)), "the last time is 1"));
  EXPECT_TRUE(says(mistake("0,\n0.155051,1\n0.644949,\n1,3\n"), "a.csv:4:…u needs a finite"));

  Problem free_start = integrator();
  free_start.states[0].initial.reset();
  EXPECT_TRUE(says(input_error([&] { read("t,x,u\n0.25,0,1\n0.75,1,1\n", free_start); }),
                   "the first time is 0.25"));
}

} // namespace
} // namespace ocbench::collocation_test
