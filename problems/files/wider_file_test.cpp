#include <cmath>
#include <filesystem>

#include "expression/calculus.hpp"
#include "files/trajectory_file.hpp"
#include "model/normal_form.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"

namespace ocbench {
namespace {

using testing::input_error;
using testing::says;

/// Three lines, so that what a test adds starts on the fourth.
const std::string small_problem = R"(time.final = 2
states.x = { rate = "u", initial = 0 }
controls.u = {}
)";

TEST(WiderFile, MistakesNameTheirLineAndCause) {
  const std::pair<const char*, const char*> cases[] = {
      {"tables.f = { x = [0, 2,\n1], y = [0, 0, 0] }", ":5: tables.f.x[2]: …1 follows 2"},
      {"tables.f = { x = [0, 1], y = [0] }", ":4: tables.f.y: there are 1 values for the 2 knots"},
      {"tables.f = { x = [0, 1], y = [0, 1], z = [[1, 2],\n[3]] }", ":5: tables.f.z[1]: …ragged"},
      {"tables.f = { x = [0, 1], y = [0, 1], interpolation = 'cubic' }", ":4: …natural or not-a"},
      {"tables.f = { file = 'none.csv', x = 'a', y = 'b' }", ":4: tables.f.file: …no file 'none"},
      {"tables.f = { grid = '../g.csv' }", ":4: tables.f.grid: …leaves…by '..'"},
      {"tables.f = { grid = '/g.csv' }", ":4: …from the root"},
      {"tables.x = { x = [0, 1], y = [0, 1] }", ":4: tables.x: the name 'x' is used twice"},
      {"tables.f = { x = [0, 1], y = [0, 'f(1)'] }", ":4: tables.f: …cycle f -> f"},
      {"tables.f = { x = [0, 1], y = [0, 1] }\ncost.running = 'f*u'", ":5: …f is a table"},
      {"tables.f = { x = [0, 1], y = [0, 1] }\ncost.running = 'f(t, x)'", ":5: …1 argument, not 2"},
      {"cost.running = 'interp(t, x)'", ":4: cost.running: …under [tables]"},
      {"cost.running = 'x(t - 1)'", ":4: …delays such as x(t - 1) are not supported"},
      {"cost.terminal = 'x(0)'", ":4: …initial(x)…at(0.5, x)"},
      {"cost.running = 'if(x, 1, 2)'", ":4: …needs one of <, <=, > and >="},
      {"cost.running = 'if(x == 1, 1, 2)'", ":4: …needs one of <"},
      {"cost.running = 'if(0 < x < 1, 1, 2)'", ":4: …nest them"},
      {"cost.running = 'if(x < 1, 1)'", ":4: …a condition and 2 values"},
      {"cost.running = '(x < 1)*u'", ":4: …if(a < b, x, y)"},
      {"states.y.rate = 'integral(x)'", ":4: states.y.rate: integral() may stand only…add a state"},
      {"constraints.path = 'x <= initial(x)'", ":4: constraints.path: initial() may stand only"},
      {"cost.terminal = 'at(1, u)'", ":4: cost.terminal: …the control 'u'"},
      {"cost.terminal = 'at(3, x)'", ":4: cost.terminal: …t = 3 is outside the horizon"},
      {"cost.terminal = 'at(x, 1)'", ":4: …the time comes first"},
      {"cost.terminal = 'integral(at(1, x))'", ":4: cost.terminal: …cannot stand within"},
      {"constraints.initial = 'u == 1'", ":4: constraints.initial: …the control 'u'"},
      {"states.y = { rate = 1, initial = 'x' }", ":4: states.y.initial: …constraints.initial"},
      {"states.y = { rate = 1, final = 'x' }", ":4: states.y.final: …\"y == x\" in constraints"},
      {"measurements = { t = [1,\n3], x = [0, 0] }", ":5: measurements.t[1]: …outside the horizon"},
      {"measurements = { t = [1], u = [0] }", ":4: measurements.u: …no state or definition"},
      {"measurements = { t = [1], x = [0, 1] }", ":4: …2 readings for the 1 times"},
      {"measurements = { t = [1], x = [0], weights.x = -1 }", ":4: measurements.weights.x: "},
      {"measurements = { t = [1], x = [0], weights.y = 1 }", ":4: …no column 'y'"},
      {"measurements = { t = [1], x = [0] }\ncost.sense = 'max'", ":5: cost.sense: …minimized"},
      {"algebraics.z = {}", ":4: algebraics.z: the key 'equation' is missing"},
      {"algebraics.z.equation = 'z <= 1'", ":4: algebraics.z.equation: must be one equality"},
      {"algebraics.z.equation = 'x == 1'", ":4: algebraics.z.equation: …index is higher than 1"},
      {"algebraics.z.equation = 'z == 1'\nalgebraics.w.equation = 'z == x'", ":5: …higher than 1"},
      {"algebraics.z.equation = 'z + w == 1'\nalgebraics.w.equation = 'exp(z + w) == x'",
       ":5: algebraics.w.equation: …singular"},
      {"constants.k = 1\nalgebraics.z.equation = 'k*z == x'\nphases.a.constants.k = 0",
       ":5: algebraics.z.equation: in the phase a, …index"},
      {"phases.a.until = 1.5\nphases.b.until = 1\nphases.c = {}", ":5: phases.b.until: …of order"},
      {"phases.a.until = 3\nphases.b = {}", ":4: phases.a.until: the phases are out of order"},
      {"phases.a = {}\nphases.b = {}", ":4: phases.a: the key 'until' is missing"},
      {"phases.a.until = 1", ":4: phases.a.until: the last phase ends at time.final"},
      {"phases.a.until = 't1'\nphases.b = {}", ":4: …unknown name 't1'…under [parameters]"},
      {"phases.a.until = 'x'\nphases.b = {}", ":4: phases.a.until: must be a number"},
      {"phases.a.constants.k = 1", ":4: phases.a.constants.k: [constants] has no 'k'"},
      {"constants.k = 1\nphases.a.constants.k = 'x'", ":5: …'x' varies"},
      {"definitions.d = 'x'\nphases.a.definitions.d = '2*d'", ":5: phases.a: …depends on itself"},
      {"phases.a.jump.u = 1", ":4: phases.a.jump.u: [states] has no 'u'…under [controls]"},
      {"phases.a.jump.x = 'u'", ":4: phases.a.jump.x: …the control 'u'"},
      {"phases.a.states.x.initial = 1", ":4: phases.a.states.x.initial: …jump"},
      {"phases.a.controls.u = { lower = 1, upper = 0 }", ":4: phases.a.controls.u: …crossed"},
      {"phases.a.states.x.lower = 1", ":2: states.x.initial: in the phase a, 0 is outside"},
      {"phases.a.end = 1", ":4: …did you mean 'until'?"},
  };
  for (const auto& [text, message] : cases) {
    EXPECT_TRUE(says(input_error([text = text] { parse_problem(small_problem + text, "p.toml"); }),
                     std::string("p.toml") + message));
  }
  EXPECT_TRUE(says(input_error([] { parse_problem("time.final = inf\nstates.x.rate = 1"); }),
                   ":1: time.final: …an infinite horizon is not supported"));
}

TEST(WiderFile, ReservesNoNewWord) {
  const Problem problem = parse_problem(R"toml(time.final = 1
    constants = { sign = 1, at = 2, hypot = "hypot(3, 4)" }
    tables.floor = { x = [0, "at"], y = [0, "hypot"] }
    states.integral = { rate = "initial*sign*floor(1)", initial = 0, final = "at" }
    controls = { initial = {}, if = {} }
    cost.running = "if(if < 1, if, initial)")toml");
  EXPECT_EQ(problem.states[0].final, 2);
  EXPECT_EQ(evaluate({problem.states[0].rate}, [](Symbol) { return 2; })[0], 5);
}

class DataFiles : public ::testing::Test {
protected:
  Problem load(const std::string& csv, const std::string& use) {
    folder.write("d.csv", csv);
    return load_problem(folder.write("p.toml", small_problem + use));
  }
  std::string error(const std::string& csv, const std::string& use) {
    return input_error([&] { load(csv, use); });
  }

  const std::string curve =
      "tables.f = { file = 'd.csv', x = 'a', y = 'b' }\ncost.running = 'f(1)'";
  const std::string grid = "tables.f.grid = 'd.csv'\ncost.running = 'f(1, 15)'";
  const std::string readings = "measurements.file = 'd.csv'";
  testing::TemporaryFolder folder;
};

TEST_F(DataFiles, AreReadAsPeopleWriteThem) {
  for (const char* csv : {"a,b\n0,1\n2,4\n", "Title\r\nB [m];note;A\r\n1,0;x;0\r\n4;;2\r\n;y;\r\n",
                          "\xEF\xBB\xBF# a b\n0 1\n2 4"}) {
    EXPECT_EQ(load(csv, curve).running_cost.constant(), 2.5) << csv;
  }
  for (const char* csv : {"m,10,20\n0,1,2\n2,3,4\n", "Thrust\n\n;10;20\n0;1,0;2\n2;3;4;\n",
                          "   10 20\n0 1 2\n2 3 4", "0\t10\t20\n0\t1\t2\n# end\n2\t3\t4\n"}) {
    EXPECT_EQ(load(csv, grid).running_cost.constant(), 2.5) << csv;
  }
  const NormalForm form = normal_form(load("time,x\n2,5\n1,\n0.5,NA\n1,7\n1,8\n", readings));
  ASSERT_EQ(form.readings.size(), 3);
  EXPECT_EQ((Vector{form.readings[0].value, form.readings[1].value, form.readings[2].time}),
            (Vector{7, 8, 2}));
}

TEST_F(DataFiles, MistakesNameBothFilesAndLines) {
  EXPECT_TRUE(says(error("a,b\n0,1\n0,2\n", curve), "p.toml:4: …d.csv:3: column a: …increase"));
  EXPECT_TRUE(says(error("a,c\n0,1\n", curve), "d.csv:1: there is no column for the name 'b'"));
  EXPECT_TRUE(says(error("a,b\n0,1\n1,\n", curve), "d.csv:3: column b: …empty"));
  EXPECT_TRUE(says(error("m,1,2\n0,1,2\n1,3\n", grid), "d.csv:3: the grid is ragged"));
  EXPECT_TRUE(says(error("m,2,1\n0,1,2\n1,3,4\n", grid), "d.csv:1: the knots must increase"));
  EXPECT_TRUE(says(error("m,lo,hi\n0,1,2\n1,3,4\n2,5,6\n", grid), "d.csv:1: column 2: …'lo'"));
  EXPECT_TRUE(says(error("t,x\n0,1\n2.5,1\n", readings), "d.csv:3: …t = 2.5 is outside"));
  EXPECT_TRUE(says(error("t,x1\n0,1\n", readings), "d.csv:1: the column 'x1' names no state"));
}

TEST_F(DataFiles, MayNotLeaveTheFolderThroughALink) {
  const testing::TemporaryFolder outside;
  std::filesystem::create_symlink(outside.write("o.csv", "t,x\n0,1\n"), folder.path("link.csv"));
  std::filesystem::create_directory_symlink(outside.path(), folder.path("away"));
  for (const std::string path : {"link.csv", "away/o.csv", "away/none.csv", "no/../away/o.csv"}) {
    EXPECT_TRUE(says(error("", "measurements.file = '" + path + "'"), "through a link")) << path;
  }
  std::filesystem::create_symlink("d.csv", folder.path("within.csv"));
  EXPECT_EQ(error("t,x\n0,1\n", "measurements.file = 'within.csv'"), "no error");
}

TEST(WiderTrajectory, NeedsNoAlgebraicColumnAndIsFittedToFreeEnds) {
  const Problem problem = parse_problem(R"toml(time = { initial = "t0", final = 2 }
    parameters = { t0 = {}, t1 = {} }
    states.x = { rate = "z", initial = "t0" }
    controls.u = {}
    algebraics.z.equation = "z == u"
    phases = { a.until = "t1", b = {} })toml");
  const Trajectory read = parse_trajectory(problem,
                                           "t,u,t0,t1\n0.333333,1,0.3333333333,1.1111111111\n"
                                           "1.111111,1,,\n1.111111,0,,\n2,0,,\n",
                                           "a.csv", Hold::linear);
  EXPECT_EQ(read.times, (Vector{0.3333333333, 1.1111111111, 1.1111111111, 2}));
  EXPECT_TRUE(std::isnan(read.controls[1][1]));
}

} // namespace
} // namespace ocbench
