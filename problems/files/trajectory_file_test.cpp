#include "files/trajectory_file.hpp"

#include <cmath>
#include <numbers>
#include <random>

#include <ocbench/referee.hpp>

#include "files/table.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"
#include "text/files.hpp"

namespace ocbench {
namespace {

using testing::input_error;
using testing::says;

Problem integrator(double end = 1) {
  Problem problem;
  problem.add_state("x", 0);
  problem.states[0].rate = problem.add_control("u");
  problem.final_time = end;
  return problem;
}

Problem with_free_time_and_start() {
  Problem problem = integrator();
  problem.final_time = problem.add_parameter("T", 1);
  problem.states[0].initial.reset();
  return problem;
}

Trajectory read(const std::string& text, const Problem& problem = integrator(),
                Hold hold = Hold::linear) {
  return parse_trajectory(problem, decode_text(text), "a.csv", hold);
}

std::string trajectory_mistake(const std::string& text, const Problem& problem = integrator(),
                               Hold hold = Hold::linear) {
  return input_error([&] { read(text, problem, hold); });
}

Vector entries(const Matrix& matrix) { return {matrix.begin(), matrix.end()}; }

TEST(TrajectoryFile, AnOrdinaryFileMeansTheSameAsACleanOne) {
  const Trajectory clean = read("t,x,u\n0,0,2\n0.5,0.25,-1.5\n1,3,4\n");
  EXPECT_EQ(clean.times, (Vector{0, 0.5, 1}));
  EXPECT_EQ(entries(clean.states), (Vector{0, 0.25, 3}));
  EXPECT_EQ(entries(clean.controls), (Vector{2, -1.5, 4}));
  EXPECT_TRUE(clean.costates.empty());

  const std::pair<const char*, const char*> variants[] = {
      {"Windows", "\xEF\xBB\xBFt,x,u\r\n0,0,2\r\n0.5,0.25,-1.5\r\n1,3,4"},
      {"semicolons", "t;x;u\n0;0;2\n0,5;0,25;-1,5\n1;3;4\n"},
      {"semicolons with points", "sep=;\nt;x;u\n0;0;2\n0.5;0.25;-1.5\n1;3;4\n"},
      {"tabs", "t\tx\tu\n0\t0\t2\n0,5\t0,25\t-1,5\n1\t3\t4\n"},
      {"aligned tabs", "t\t\tx\tu\n0\t0\t2\n0.5\t\t0.25\t-1.5\n1\t3\t\t\t4\n"},
      {"spaces", "  t     x    u\n  0  0  2\n 0.5 0.25 -1.5 \n1 3 4\n"},
      {"spaces with decimal commas", "t x u\n0,0 0,0 2,0\n0,5 0,25 -1,5\n1 3 4\n"},
      {"padding", "t , x, u\n0 , 0, +2\n.5,\u00A00.25, −1.5\n1., 3, 4\n"},
      {"quotes", "\"t\",\"x\",\"u\"\n\"0\",\"0\",\"2\"\n\"0,5\",\"0,25\",\"-1,5\"\n1,3,4\n"},
      {"titles", "Run 7,,\n2024,10,1\nx and u against t\n,,\nt,x,u\n0,0,2\n.5,.25,-1.5\n1,3,4\n"},
      {"a title like a header", "t x u\nt,x,u\n0,0,2\n.5,.25,-1.5\n1,3,4\n"},
      {"comments",
       "% MATLAB\nt,x,u\n# t in s, x in m, u in N\n0,0,2\n# half\n.5,.25,-1.5\n1,3,4\n# end"},
      {"NumPy",
       "# t x u\n0.0e+00 0.0e+00 2.0e+00\n5.0e-01 2.5e-01 -1.5e+00\n1.0e+00 3.0e+00 4.0e+00\n"},
      {"NumPy, commas only above", "# t,x,u\n0 0 2\n0.5 0.25 -1.5\n1 3 4\n"},
      {"NumPy, commas only below", "#t x u\n0,0,2\n0.5,0.25,-1.5\n1,3,4\n"},
      {"pandas", ",t,x,u\n0,0,0,2\n1,0.5,0.25,-1.5\n2,1,3,4\n"},
      {"pandas as text",
       "     t     x    u\n0  0.0  0.00  2.0\n1  0.5  0.25 -1.5\n2  1.0  3.00  4.0\n"},
      {"R", "\"t\" \"x\" \"u\"\n\"1\" 0 0 2\n\"2\" 0.5 0.25 -1.5\n\"3\" 1 3 4\n"},
      {"an index named #", "#,t,x,u\n1,0,0,2\n2,0.5,0.25,-1.5\n3,1,3,4\n"},
      {"Julia", "timestamp,x(t),u(t)\n0,0,2\n0.5,0.25,-1.5\n1,3,4\n"},
      {"extra columns", "u,note,x,t,H\n2,\"a, \"\"b\"\"\",0,0,\n-1.5,it's,.25,.5,NaN\n4,,3,1\n"},
      {"a note over two lines", "t,note,x,u\n0,\"a\n0.2,b\",0,2\n.5,,.25,-1.5\n1,,3,4\n"},
      {"letter case", "Time,X,U\n0,0,2\n0.5,0.25,-1.5\n1,3,4\n"},
      {"exact names first", "T,U,t,x,u\n9,9,0,0,2\n9,9,0.5,0.25,-1.5\n9,9,1,3,4\n"},
      {"time beside a T", "T,time,x,u\n9,0,0,2\n9,0.5,0.25,-1.5\n9,1,3,4\n"},
      {"units", "time [s],x (m),u / N\n0,0,2\n0.5,0.25,-1.5\n1,3,4\n"},
      {"units and spaces", "t [s] x (m / s) u[N]\n0 0 2\n0.5 0.25 -1.5\n1 3 4\n"},
      {"a row of units", "t,x,u\ns,m,m/s\n0,0,2\n0.5,0.25,-1.5\n1,3,4\n"},
      {"empty rows", "\nt,x,u,,\n\n0,0,2,,\n,,,,\n0.5,0.25,-1.5,,\n \n1,3,4,,\n\n"},
      {"a separator at the end", "t,x,u\n0,0,2,\n0.5,0.25,-1.5,\n1,3,4,\n"},
      {"Markdown", "```csv\nt,x,u\n0,0,2\n0.5,0.25,-1.5\n1,3,4\n```\n"},
      {"Fortran", "t x u\n0.0D+00 0.1-400 0.2D1\n5.0d-1 0.25E+00 -0.15+001\n1.D0 3 4\n"},
  };
  for (const auto& [form, text] : variants) {
    ASSERT_EQ(trajectory_mistake(text), "no error") << form;
    EXPECT_TRUE(read(text) == clean) << form;
  }
}

TEST(TrajectoryFile, StatesThatAreNotGivenAreNaN) {
  EXPECT_TRUE(std::isnan(read("t,u\n0,1\n1,1").states[1][0]));
  for (const char* text : {"t,x,u,T\n0,5,1,2\n2,,1,", "t,x,u,T\n0,5,1,2\n2,NaN,1,NaN"}) {
    const Trajectory answer = read(text, with_free_time_and_start());
    EXPECT_EQ(answer.states[0][0], 5);
    EXPECT_TRUE(std::isnan(answer.states[1][0]));
    EXPECT_EQ(answer.parameters, Vector{2});
  }
}

TEST(TrajectoryFile, HeldControlsBecomeJumpsAndTheLastIsNotUsed) {
  for (const std::string last : {"1,9,3", "1,,3", "1,NaN,3", "1,missing,3", "1,#N/A,3"}) {
    const Trajectory answer =
        read("t,u,x\n0,1,0\n0.25,1,1\n0.5,2,2\n" + last, integrator(), Hold::constant);
    EXPECT_EQ(answer.times, (Vector{0, 0.25, 0.5, 0.5, 1})) << last;
    EXPECT_EQ(entries(answer.controls), (Vector{1, 1, 1, 2, 2})) << last;
    EXPECT_EQ(entries(answer.states), (Vector{0, 1, 2, 2, 3})) << last;
  }
  EXPECT_EQ(read("t u x\n0 1 0\n1   3", integrator(), Hold::constant).states[1][0], 3);
  EXPECT_EQ(read("t,x,u\n0,0,1\n1,3", integrator(), Hold::constant).controls[1][0], 1);
}

TEST(TrajectoryFile, AnEndRoundedInPrintIsTheEndAndAMissingRowIsNot) {
  const double end = 2 * std::numbers::pi;
  for (const std::string last : {"6.28", "6.2832", "6,283185", "6.283e+00", "6.2831854820251465"}) {
    EXPECT_EQ(read("t;u\n0;1\n" + last + ";1", integrator(end)).times.back(), end) << last;
  }
  for (const std::string last : {"6", "6.2800", "6.282", "6.29"}) {
    EXPECT_TRUE(
        says(trajectory_mistake("t,u\n0,1\n" + last + ",1", integrator(end)), "a.csv:3: the last"));
  }
  EXPECT_TRUE(says(trajectory_mistake("t,u\n0,1\n0.999,1"), "last time is 0.999…from 0 to 1"));
  EXPECT_EQ(read("t,x,u,T\n0,0,1,1.23456\n1.235,0,1,1.23456", with_free_time_and_start()).times[1],
            1.23456);
}

TEST(TrajectoryFile, AMistakeNamesTheLineTheCauseAndTheRemedy) {
  const std::pair<const char*, const char*> cases[] = {
      {"", "a.csv: there is no header…t,u"},
      {"0,0,1\n1,1,1", "a.csv: there is no header"},
      {"t,x,u\n", "a.csv:1: no row"},
      {"time_s,u_N\n0,1\n1,1", "no header…line 1, 'time_s,u_N', names no variable…t,u"},
      {"t,u\nnp.float64(0.0),np.float64(1.0)\n",
       "a.csv:1: no row…line 2 is 'np.float64(0.0)…plain numbers"},
      {"t,x,u1\n0,0,1\n1,1,1", "a.csv:1:…control 'u'…rename 'u1'"},
      {"tim,x,u\n0,0,1\n1,1,1", "a.csv:1:…the time 't'…rename 'tim'"},
      {"u against t\nt,x,v\n0,0,1\n1,1,1", "a.csv:2:…control 'u'"},
      {"# u against t\n# t x v\n0 0 1\n1 1 1", "a.csv:2:…control 'u'"},
      {"t,u,u\n0,0,1\n1,1,1", "a.csv:1: columns 2 ('u') and 3 ('u')"},
      {"t,u[0],u[1]\n0,0,1\n1,1,1", "a.csv:1:…could both be u"},
      {"t,u\n0,1\n0.6,1\n0.5,1\n1,1", "a.csv:4:…backward, from 0.6 to 0.5"},
      {"t,u\n0.1,1\n1,1", "a.csv:2: the first time is 0.1…span the horizon"},
      {"t,u\n0,1\n2,1", "a.csv:3: the last time is 2"},
      {"t,u\n0,1", "a.csv:2: the last time is 0"},
      {"t,u\n0,1\n0.5,1.2 N\n1,1", "a.csv:3: column u: '1.2 N' is not a number"},
      {"t,u\n0,oops\n0,1\n1,1", "a.csv:2: column u: 'oops'"},
      {"t,u\n0,1\n#N/A,1\n1,1", "a.csv:3: column t:"},
      {"t,u\n0,1\n1,1\nTotal,2", "a.csv:4: column t: 'Total'"},
      {"t,u\n0,1\n0.5,nan\n1,1", "a.csv:3: column u:…'nan'"},
      {"t,u\n0,1\n0.5,1e999\n1,1", "a.csv:3: column u:…finite"},
      {"t,u\n0,1\n1,", "a.csv:3: column u:…empty…--hold constant"},
      {"t,x,u\n0,0,1\n0.5,NaN,1\n1,1,1", "a.csv:3: column x: 'NaN'"},
      {"t,x,u\n0,0,1\n1,inf,1", "a.csv:3: column x:…'inf'"},
      {"t,u\n0,1\n0,5,1\n1,1", "a.csv:3: the row has 3 cells…semicolons"},
      {"t,u\n0,0,5\n1,1,5", "a.csv:2: the row has 3 cells"},
      {"t x u\n0 0 1\n0.5 1\n1 1 1", "a.csv:3: the row has 2 cells"},
      {"t u\n0 0 1\n0.5 1 1\n1 1 1", "a.csv:3:…one cell more"},
      {"t;u\n0;1.234\n0,5;1\n1;1", "a.csv:3: '0,5'…'1.234'…one decimal mark"},
      {"t;u\n0;1.234,5\n1;1", "a.csv:2:…not a number"},
      {"t,u\n0,\"1,234\"\n1,1", "a.csv:2:…decimals or thousands"},
  };
  for (const auto& [text, expected] : cases) {
    EXPECT_TRUE(says(trajectory_mistake(text), expected)) << text;
  }
  const std::pair<const char*, const char*> free_cases[] = {
      {"t,x,u\n0,0,1\n1,1,1", "parameter 'T'"},
      {"T,x,u\n0,0,1\n1,1,1", "the time 't'"},
      {"t,u,T\n0,1,1\n1,1,1", "free initial value 'x'"},
      {"t,x,u,T\n0,,1,1\n1,1,1,1", "a.csv:2: column x:…empty"},
      {"t,x,u,T\n0,0,1,1\n1,1,1,2", "a.csv:3: column T:…one value"},
      {"t,x,u,T\n0,0,1,2\n1,1,1,2", "a.csv:3:…from 0 to T = 2"},
      {"t,x,u,T\n0,0,1,0\n0,1,1,0", "a.csv:2:…after the initial time"},
  };
  for (const auto& [text, expected] : free_cases) {
    EXPECT_TRUE(says(trajectory_mistake(text, with_free_time_and_start()), expected)) << text;
  }
}

TEST(TrajectoryFile, BeyondALimitItIsRefused) {
  Problem wide = integrator();
  wide.states.resize(1999);
  std::string rows = "t,u\n";
  for (int i = 0; i < 10'001; ++i) {
    rows += "0,1\n";
  }
  for (std::size_t i = 0; i < wide.states.size(); ++i) {
    wide.states[i] = {{"x" + std::to_string(i)}, 0, 0};
  }
  EXPECT_TRUE(says(trajectory_mistake(rows, wide), "a.csv:10002:…limit of 10000"));
  EXPECT_TRUE(
      says(trajectory_mistake("t,u" + std::string(20'000, ',') + "\n0,1\n1,1"), "limit of 20000"));
  EXPECT_TRUE(says(trajectory_mistake(rows.substr(4)), "no header within the limit of 1000 lines"));
}

TEST(TrajectoryFile, TheFrozenFileOfFormat1KeepsItsVerdict) {
  const std::string stem = testing::source_path("problems/files/fixtures/format-1");
  const Problem problem = load_problem(stem + ".toml");
  const Trajectory answer = read_trajectory(problem, stem + ".csv");
  EXPECT_EQ(answer.times, (Vector{0, 0.05, 0.1, 0.1, 0.15}));
  EXPECT_EQ(entries(answer.controls), (Vector{2, 2, 2, 0, 0}));
  EXPECT_EQ(answer.costates[0][1], -0.15);
  const Judgement judgement = judge(problem, answer, 1e-8);
  EXPECT_EQ(judgement.verdict, Verdict::feasible);
  EXPECT_NEAR(judgement.cost.value_or(0), 1.01280836268, 1e-9);
}

TEST(TrajectoryFile, ARandomTrajectoryWrittenAndReadKeepsItsNumbersAndItsVerdict) {
  const testing::TemporaryFolder folder;
  Problem problem = with_free_time_and_start();
  problem.initial_time = -1.0 / 3;
  problem.running_cost = pow(Expression::control(0), 2);
  int feasible = 0;
  for (unsigned seed = 0; seed < 40; ++seed) {
    std::mt19937 random(seed);
    const auto draw = [&] { return std::uniform_real_distribution(0.0, 1.0)(random); };
    const int rows = 2 + static_cast<int>(random() % 20);
    Trajectory answer{Vector(rows, problem.initial_time), Matrix(rows, 1, draw()),
                      Matrix(rows, 1, draw()),
                      Matrix(seed % 3 == 0 ? 0 : rows, seed % 3 == 0 ? 0 : 1)};
    for (int row = 1; row < rows; ++row) {
      const double step = row > 1 && draw() < 0.2 ? 0 : draw();
      answer.times[row] = answer.times[row - 1] + step;
      answer.controls[row][0] = 4 * draw() - 2;
      answer.states[row][0] = answer.states[row - 1][0] + (seed % 2 == 0 ? 0 : draw()) +
                              step * (answer.controls[row - 1][0] + answer.controls[row][0]) / 2;
    }
    for (double& costate : answer.costates) {
      costate = std::ldexp(draw() - 0.5, static_cast<int>(random() % 2090) - 1070);
    }
    answer.parameters = {answer.times.back()};
    write_trajectory(problem, answer, folder.path("a.csv"));
    const Trajectory again = read_trajectory(problem, folder.path("a.csv"));
    ASSERT_TRUE(again == answer) << seed;
    const Verdict verdict = judge(problem, again, 1e-6).verdict;
    EXPECT_EQ(verdict, judge(problem, answer, 1e-6).verdict);
    feasible += verdict == Verdict::feasible ? 1 : 0;
  }
  EXPECT_EQ(feasible, 20);
}

TEST(TrajectoryFile, WritingRefusesTheTrajectoryOfAnotherProblem) {
  const testing::TemporaryFolder folder;
  const Trajectory answer = read("t,u\n0,1\n1,1");
  const auto write = [&] {
    write_trajectory(with_free_time_and_start(), answer, folder.path("a"));
  };
  EXPECT_TRUE(says(input_error(write), "sizes"));
}

TEST(TableFile, HeadingsStayText) {
  const testing::TemporaryFolder folder;
  write_table({{"t", "K[u,x]", "=\"a\""}, Matrix(1, 3, -0.1)}, folder.path("a.csv"));
  EXPECT_EQ(read_text_file(folder.path("a.csv"), "table", 100),
            "t,\"K[u,x]\",\"'=\"\"a\"\"\"\n-0.1,-0.1,-0.1\n");
}

} // namespace
} // namespace ocbench
