#include "model/normal_form.hpp"

#include <gtest/gtest.h>

#include <ocbench/functions.hpp>

#include "expression/print.hpp"
#include "model/features.hpp"
#include "model/guess.hpp"
#include "model/standard_form.hpp"

namespace ocbench {
namespace {

NormalForm form_of(const std::string& rest) {
  return normal_form(parse_problem(R"(time.final = 4
    states = { x = { rate = "u" }, y = { rate = "x", initial = 3 } }
    controls.u = {}
    )" + rest));
}

/// An added state is named after what it carries, which is set in braces here.
template <class Printable>
std::string shown(const NormalForm& form, const Printable& printable) {
  Problem names = form.phases[0].problem;
  for (int i = form.own_states; i < names.state_count(); ++i) {
    names.states[i].name = "{" + names.states[i].name + "}";
  }
  return to_text(printable, names);
}

TEST(NormalForm, MovesTermsOfOneTimeThereAndAddsNoState) {
  const NormalForm form = form_of(R"toml(
    cost.terminal = "x + 2*(at(1, x)^2 - integral(u^2)/4) + initial(x + t)*t"
    constraints.terminal = ["at(3, x) <= at(3, y)", "y == 1", "initial(x) >= 0"])toml");
  const Problem& only = form.phases.at(0).problem;
  EXPECT_EQ(only.state_count(), 2);
  EXPECT_EQ(shown(form, only.running_cost), "-0.5*u^2");
  EXPECT_EQ(shown(form, only.terminal_cost), "x");
  EXPECT_EQ(shown(form, form.initial_cost), "(x + t)*4");
  ASSERT_EQ(form.inner_times.size(), 2);
  EXPECT_EQ(shown(form, form.inner_times[0].in_phase(0).cost), "2*x^2");
  EXPECT_EQ(shown(form, form.inner_times[1].in_phase(0).relations.at(0).relation), "x <= y");
  EXPECT_EQ(form.phases[0].key_in_file("constraints.terminal[0]"), "constraints.terminal[1]");
  EXPECT_EQ(form.phases[0].key_in_file("constraints.initial[0]"), "constraints.terminal[2]");
}

TEST(NormalForm, CarriesCoupledValuesInAddedStates) {
  const NormalForm form = form_of(R"toml(constraints.terminal = [
    "x == initial(x) + initial(y)", "1 <= integral(u^2)*at(1, y)", "integral(u^2) <= 2"])toml");
  const Problem& only = form.phases.at(0).problem;
  ASSERT_EQ(only.state_count(), 5);
  EXPECT_EQ(shown(form, only.terminal[0]), "x == {initial(x)} + 3");
  EXPECT_EQ(shown(form, only.terminal[1]), "1 <= {integral(u^2)}*{at(1, y)}");
  EXPECT_EQ(shown(form, only.states[2].initial_expression.value()), "x");
  EXPECT_EQ(shown(form, only.states[3].rate), "u^2");
  EXPECT_EQ(shown(form, form.inner_times.at(0).in_phase(0).jump.at(4)), "y");
  EXPECT_EQ(guessed_trajectory(form, 0, {2}).states[0][4], 3);
}

TEST(NormalForm, APhaseReplacesAConstantInEverythingThatUsesIt) {
  const NormalForm form = normal_form(parse_problem(R"toml(time.final = 4
    constants = { k = 1, twice = "2*k", cap = inf }
    definitions.push = "twice*u"
    states.x = { rate = "push", initial = "k", final = "k", guess = "k*t" }
    controls.u = { upper = "twice" }
    cost.terminal = "k*x + at(2, k*x) + integral(k)"
    constraints.path = ["x <= cap", "x >= -k"]
    measurements = { t = [3, 1], push0 = [7, 8] }
    definitions.push0 = "k*x"
    [phases.a]
    until = 1
    constants = { k = 5, cap = 9 }
    constraints.terminal = ["x <= integral(u)"]
    [phases.b]
    jump.x = "x - k"
    controls.u.lower = 0)toml"));
  const Problem& a = form.phases.at(0).problem;
  const Problem& b = form.phases.at(1).problem;
  EXPECT_EQ(shown(form, a.states[0].rate), "10*u");
  EXPECT_EQ(shown(form, b.states[0].rate), "2*u");
  EXPECT_EQ(a.states[0].initial, 5);
  EXPECT_EQ(b.states[0].final, 1);
  EXPECT_FALSE(a.states[0].final || b.states[0].initial);
  EXPECT_EQ(shown(form, a.states[0].guess.value()), "5*t");
  EXPECT_EQ(
      (Vector{a.controls[0].lower, a.controls[0].upper, b.controls[0].lower, b.controls[0].upper}),
      (Vector{-infinity, 10, 0, 2}));
  EXPECT_EQ(a.running_cost.constant(), 5);
  EXPECT_EQ(shown(form, b.terminal_cost), "x");
  EXPECT_EQ(shown(form, form.inner_times.at(0).in_phase(0).cost), "5*x");
  EXPECT_EQ(shown(form, form.phases[0].measured.at(0)), "5*x");
  EXPECT_EQ(form.readings.at(0).value, 8);
  EXPECT_EQ(a.path.size(), 2);
  EXPECT_EQ(form.phases[1].key_in_file("constraints.path[0]"), "constraints.path[1]");
  EXPECT_EQ(shown(form, b.terminal.at(0)), "{x after a} <= {integral(u)}");
  EXPECT_EQ(shown(form, form.phases[1].jump.at(0)), "x - 1");
  EXPECT_EQ(shown(form, form.phases[1].jump.at(1)), "x");
}

TEST(NormalForm, KeepsFreeEndsInOrder) {
  const Problem problem = parse_problem(R"toml(time = { initial = 1, final = "T" }
    parameters = { a = {}, b = { guess = 99 }, c = { guess = 8 }, T = {} }
    states.x = { rate = "1", initial = 0 }
    cost.terminal = "at(20, x)"
    phases = { p = { until = "a" }, q = { until = "b" }, r = { until = 7 }, s = { until = "c" }, z = {} })toml");
  const NormalForm form = normal_form(problem);
  const Vector boundaries = phase_boundaries(form, guessed_parameters(problem));
  EXPECT_EQ(boundaries, (Vector{1, 3, 5, 7, 8, 20}));
  std::string order;
  for (const KeyedRelation& one : form.order) {
    order += one.text + "; ";
  }
  EXPECT_EQ(order, "1 <= a; a <= b; b <= 7; 7 <= c; c <= T; 20 <= T; ");
  EXPECT_EQ(phase_at(boundaries, 3), 0);
  EXPECT_EQ(phase_at(boundaries, 3.1), 1);
  EXPECT_EQ(phase_at(boundaries, 30), 4);
}

TEST(NormalForm, AProblemBuiltInCodeCanHaveEverything) {
  Problem problem;
  const Expression x = problem.add_state("x", 0);
  const Expression z = problem.add_algebraic("z");
  const Expression u = problem.add_control("u");
  const Expression gain = problem.add_replaceable("gain", 2);
  problem.algebraics.back().equation = {z, Comparison::equal, gain * u};
  problem.states[0].rate = z * LookupTable("f", {0, 1}, {1, 2})(x);
  problem.terminal.push_back({integral(u * u), Comparison::at_most, 1});
  problem.measurements.push_back({"x", x, 1, {0.5}, {1}});
  problem.phases = {{.name = "first", .until = 0.5, .replaceables = {{0, 3}}}, {.name = "second"}};
  check_problem(problem);
  EXPECT_EQ(missing_features(structure_of(problem), Features::all()),
            "integral() or tables or measurements or algebraic variables or phases");
  const NormalForm form = normal_form(problem);
  EXPECT_EQ(shown(form, form.phases[0].problem.algebraics[0].equation), "z == 3*u");
  problem.phases[1].jump[7] = 0;
  EXPECT_THROW(check_problem(problem), InputError);
}

} // namespace
} // namespace ocbench
