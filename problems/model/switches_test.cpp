#include "model/switches.hpp"

#include <cmath>
#include <numbers>

#include "expression/calculus.hpp"
#include "expression/parse.hpp"
#include "testing/errors.hpp"

namespace ocbench {
namespace {

Expression with_tables(std::string_view text) {
  Scope scope;
  scope.define("x", Expression::state(0));
  scope.define_table("steps", {"steps", {0, 1, 2.5}, {4, 5, 6}, Interpolation::previous});
  scope.define_table("line", {"line", {0, 1, 3, 4}, {0, 2, 0, 1}});
  scope.define_table("grid", {"grid", {0, 1, 2}, {0, 0.5, 2}, Matrix(3, 3, 1)});
  return parse_expression(text, scope);
}

double value_with(const Expression& expression, double t, double x, const Vector& auxiliary) {
  return evaluate({expression}, [&](Symbol symbol) {
    return symbol.kind == SymbolKind::time    ? t
           : symbol.kind == SymbolKind::state ? x
                                              : auxiliary.at(symbol.index);
  })[0];
}

TEST(Breakpoints, AreWhereKnotsAndConditionsInTimeAct) {
  using std::numbers::pi;
  const std::pair<const char*, Vector> cases[] = {
      {"x*steps(t) + line(t)", {1, 2.5, 3}},
      {"steps(x) + if(x < t, 1, 2) + floor(x*t)", {}},
      {"grid(x, t/4)", {2}},
      {"if(t < 0.1, x, 0) + if(t >= 7, 1, 0) + abs(t - 5)", {0.1, 5}},
      {"steps(mod(t, 3))", {1, 2.5, 3, 4, 5.5, 6}},
      {"ceil(5 - t/2)", {2, 4, 6}},
      {"sign(sin(t))", {pi, 2 * pi}},
      {"floor(sqrt(t)) + floor(t^2/16)", {1, 4, std::sqrt(32), std::sqrt(48)}},
      {"if(line(t) > 1.5, 1, 0)", {0.75, 1, 1.5, 3, 4.5}},
      {"if((t - 2)^2 < 1e-10, 1, 0)", {2 - 1e-5, 2 + 1e-5}},
  };
  for (const auto& [text, wanted] : cases) {
    const std::vector<Breakpoint> found = breakpoints({with_tables(text)}, 0, 7);
    ASSERT_EQ(found.size(), wanted.size()) << text;
    for (std::size_t i = 0; i < found.size(); ++i) {
      EXPECT_NEAR(found[i].time, wanted[i], 1e-14) << text;
    }
  }
  const auto mixed = breakpoints({with_tables("line(t) + steps(t)")}, 0, 7);
  EXPECT_EQ(mixed[0].order, 0);
  EXPECT_EQ(mixed[2].order, 1);
}

TEST(Breakpoints, OfAFastWaveAreAllFoundAndTooManyAreRefused) {
  EXPECT_EQ(breakpoints({with_tables("sign(sin(2*pi*t))")}, 0, 2048).size(), 4095);
  EXPECT_TRUE(testing::says(
      testing::input_error([] { breakpoints({with_tables("floor(1e9*t)")}, 0, 1); }), "limit"));
}

TEST(Breakpoints, AnIntervalSeesItsOwnSideOfThem) {
  const Expression inside = to_expression({SymbolKind::auxiliary, 0});
  const Expression f =
      decided_at({with_tables("x*steps(t) + mod(t, 1) + if(t <= 1, t, 10)")}, inside)[0];
  EXPECT_EQ(value_with(f, 1, 2, {0.5}), 2 * 4 + 1 + 1);
  EXPECT_EQ(value_with(f, 1, 2, {1.5}), 2 * 5 + 0 + 10);
  const Expression slope = gradient(decided_at({with_tables("line(t) + abs(t - 1)")}, inside)[0],
                                    {{SymbolKind::time, 0}})[0];
  EXPECT_EQ(value_with(slope, 1, 0, {0.5}), 2 - 1);
  EXPECT_EQ(value_with(slope, 1, 0, {1.5}), -1 + 1);
}

TEST(StateSwitches, HaveMarginsThatTurnNegativeWhereTheHeldModeIsWrong) {
  for (const char* text : {"if(x < t, x, 2)", "sign(x - 1)", "floor(x)", "ceil(x) + steps(t)",
                           "line(x)", "steps(2*x)"}) {
    const Expression f = with_tables(text);
    const HeldSwitches held = hold_switches({f}, 0);
    ASSERT_EQ(held.switches.size(), 1) << text;
    const StateSwitch& only = held.switches[0];
    for (const double start : {-0.3, 0.7, 1.2, 3.6}) {
      const double mode = value_with(only.mode, 1, start, {});
      for (const double x : {-0.4, 0.6, 1.1, 2.2, 3.7}) {
        const bool same = value_with(only.mode, 1, x, {}) == mode;
        EXPECT_EQ(value_with(only.margin, 1, x, {mode}) > 0, same) << text << " " << x;
        if (same) {
          EXPECT_EQ(value_with(held.expressions[0], 1, x, {mode}), value_with(f, 1, x, {}));
        }
      }
    }
  }
}

TEST(TableArguments, CountOnlyInTheBranchThatIsTaken) {
  const auto arguments = table_arguments({with_tables("if(x < 4, line(2*x), 1)")});
  ASSERT_EQ(arguments.size(), 1);
  EXPECT_EQ(arguments[0].last, 4);
  EXPECT_EQ(value_with(arguments[0].value, 0, 3, {}), 6);
  EXPECT_TRUE(std::isnan(value_with(arguments[0].value, 0, 5, {})));
}

} // namespace
} // namespace ocbench
