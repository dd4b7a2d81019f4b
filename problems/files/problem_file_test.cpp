#include <algorithm>
#include <locale>

#include <fmt/format.h>

#include <ocbench/model.hpp>

#include "catalogue/catalogue.hpp"
#include "expression/print.hpp"
#include "model/keys.hpp"
#include "testing/errors.hpp"
#include "testing/paths.hpp"

namespace ocbench {
namespace {

using testing::input_error;
using testing::says;

const std::string clean = R"toml([time]
final = 2
[states]
x = { rate = "v", initial = 0.5, final = -1 }
v = { rate = "u - x^2", initial = 0 }
[controls]
u = { lower = -1 }
[cost]
running = "2*u^2 + log(pi + v)"
sense = "maximize"
[constraints]
terminal = ["v == 0"]
path = ["-3 <= x", "x <= 4"]
)toml";

std::string with(std::string_view from, std::string_view to, std::string text = clean) {
  return text.replace(text.find(from), from.size(), to);
}

/// Everything that a problem says, but for its name.
std::string summary(const Problem& problem) {
  const Printer printer(problem);
  std::string text = fmt::format("t in {}..{}; sense {} scale {}\n", problem.initial_time,
                                 printer.text(problem.final_time), static_cast<int>(problem.sense),
                                 problem.cost_scale);
  const auto add = [&](const Variable& variable) {
    text += fmt::format("{} in {}..{} scale {}\n", variable.name, variable.lower, variable.upper,
                        variable.scale);
  };
  for (const State& state : problem.states) {
    add(state);
    text += fmt::format("  from {} to {}\n", state.initial.value_or(infinity),
                        state.final.value_or(infinity));
  }
  std::for_each(problem.controls.begin(), problem.controls.end(), add);
  std::for_each(problem.parameters.begin(), problem.parameters.end(), add);
  for (const Definition& definition : problem.definitions) {
    text += definition.name + " = " + printer.text(definition.value) + "\n";
  }
  for (const KeyedExpression& expression : keyed_expressions(problem)) {
    if (!expression.key.starts_with("constraints")) {
      text += expression.key + " = " + printer.text(expression.value) + "\n";
    }
  }
  for (const auto* relations : {&problem.terminal, &problem.path}) {
    for (const Relation& relation : *relations) {
      text += (relations == &problem.path ? "path " : "terminal ") + printer.text(relation) + "\n";
    }
  }
  return text;
}

std::string mistake(const std::string& text) {
  return input_error([&] { parse_problem(text, "a.toml"); });
}

TEST(ProblemFile, TheFrozenFileOfFormat1KeepsItsMeaning) {
  const Problem problem =
      load_problem(testing::source_path("problems/files/fixtures/format-1.toml"));
  EXPECT_EQ(problem.name + "|" + problem.title + "|" + problem.source,
            "frozen-rocket|Climb of a small rocket|written for this test");
  EXPECT_EQ(summary(problem), R"(t in 0..T; sense 1 scale 3
h in 1..6.283185307179586 scale 1
  from 1 to inf
v in -inf..inf scale 0.5
  from 0 to inf
m in -inf..inf scale 1
  from 1 to 0.6
thrust in 0..3.5 scale 2
T in 0.01..1 scale 0.1
density = exp(-(h - 1))
drag = 0.5*density*v^2
parameters.T.guess = 0.2
controls.thrust.guess = 1.75
states.m.guess = 1 - 0.4*t/T
states.h.rate = v
states.v.rate = (thrust - drag)/m - 1/h^2
states.m.rate = -thrust/0.5
cost.running = -0.001*thrust^2
cost.terminal = h
terminal v >= 0
terminal t == 0.15
path drag <= 0.6
)");
  EXPECT_EQ(problem.texts.at("definitions.drag"), "0.5*density*v**2");
  EXPECT_EQ(problem.texts.at("constraints.path[0]"), "drag <= .6");
}

TEST(ProblemFile, AnOrdinaryFileMeansTheSameAsACleanOne) {
  const std::string x = R"(x = { rate = "v", initial = 0.5, final = -1 })";
  const std::string v = R"(v = { rate = "u - x^2", initial = 0 })";
  const std::string variants[] = {
      "\xEF\xBB\xBF" + clean.substr(0, clean.size() - 1),
      with("\n[states]\n", "\r\n[states] # caf\xE9\r"),
      with("u - x^2", "u \x96 x\xB2"),
      with("2*u^2 + log(pi + v)", "2·u²\u00A0+ ln(π + v)"),
      with("lower = -1", "lower\u00A0= −1"),
      with("\"maximize\"", "“Maximise”"),
      with("\"maximize\"", "'max'"),
      with("v == 0", "v = 0"),
      with(R"(["v == 0"])", R"("v == 0")"),
      with(R"("-3 <= x", "x <= 4")", "\n  \"−3 ≤ x ≤ 4\", # both sides\n"),
      with("\"x <= 4\"", "\"-inf <= x <= 4\", \"v <= ∞\""),
      with("lower = -1", "lower = -1, upper = inf"),
      with("lower = -1", "lower = \"-1\", upper = \"Inf\""),
      with("initial = 0 ", "initial = 0, lower = \"-inf\" "),
      with("final = 2", "final = \"4/2\"\ninitial = 0.0"),
      with("\"u - x^2\"", "\"\"\"\n  u\n  - x^2\n\"\"\""),
      with("\"u - x^2\"", "'''u\n  - x^2'''"),
      with("log(pi + v)\"", "log(\\\n  π + v)\"\"\"", with("\"2*u", "\"\"\"2*u")),
      with(x, "x = {\n  rate = \"v\", # speed\n  initial = 0.5,\n  final = -1,\n}"),
      with(x, "x.rate = \"v\"\nx.initial = 5e-1\nx.final = -1"),
      with("[states]\n" + x + "\n" + v, "[states.x]\nrate = \"v\"\ninitial = 0.5\nfinal = -1\n"
                                        "[states.v]\ninitial = 0\nrate = \"u - x^2\""),
      with("[time]\nfinal = 2\n", "") + "[constants]\nb = \"2*a\"\na = 1\n[time]\nfinal = \"b\"",
  };
  const std::string expected = summary(parse_problem(clean));
  for (const std::string& text : variants) {
    ASSERT_EQ(mistake(text), "no error") << text;
    EXPECT_EQ(summary(parse_problem(text)), expected) << text;
  }
}

TEST(ProblemFile, NamesOfAnyScriptKeepTheOrderOfTheFile) {
  const Problem problem = parse_problem(R"(time.final = 1
    [states]
    θ = { rate = "ω" }
    "ω" = { rate = "µ*x₁" }
    [states.x₁]
    rate = "-θ"
    [controls]
    µ = {})");
  EXPECT_EQ(problem.states[0].name + problem.states[1].name + problem.states[2].name, "θωx₁");
  EXPECT_EQ(to_text(problem.states[1].rate, problem), "µ*x₁");
}

TEST(ProblemFile, TheLocaleHasNoSay) {
  struct DecimalComma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::string text = with("2*u", "2.125*u");
  const std::string expected = summary(parse_problem(text));
  const std::locale usual = std::locale::global({std::locale::classic(), new DecimalComma});
  const std::string found = summary(parse_problem(text));
  std::locale::global(usual);
  EXPECT_EQ(found, expected);
}

TEST(ProblemFile, AMistakeInAnExpressionHasItsLineAndACaret) {
  EXPECT_EQ(mistake(with("\"u - x^2\"", "\"\"\"\n  u\n  − 2x\n\"\"\"")),
            "a.toml:7: states.v.rate: an operator is missing; did you mean '2*x'?\n"
            "      − 2x\n"
            "         ^");
}

TEST(ProblemFile, AMistakeNamesTheFileLineKeyAndCause) {
  const std::pair<std::string, const char*> cases[] = {
      {"", "a.toml: states:…needs [states]"},
      {with("[controls]", "[control]"), "a.toml:6: control:…did you mean 'controls'?"},
      {with("initial = 0 ", "inital = 0"), "a.toml:5: states.v.inital:…'initial'?"},
      {with("lower", "min"), "a.toml:7: controls.u.min:…'lower'?"},
      {with("lower", "initial"), "a.toml:7: controls.u.initial:…lower, upper, guess, scale"},
      {with("running", "runing"), "a.toml:9: cost.runing:…'running'?"},
      {with("path", "paths"), "a.toml:13: constraints.paths:…'path'?"},
      {with("final = 2", "end = 2"), "a.toml:2: time.end:…'final'?"},
      {clean + "name = \"late\"", "a.toml:14: constraints.name:…above the first ["},
      {with("maximize", "maximum"), "a.toml:10: cost.sense:…'maximize'?"},
      {with("u - x", "uu - x"), "a.toml:5: states.v.rate: unknown name 'uu'; did you mean 'u'?"},
      {clean + "[constants]\na = \"gravty\"\ngravity = 1", "a.toml:15: constants.a:…'gravity'?"},
      {with("rate = \"v\", ", ""), "a.toml:4: states.x:…'rate' is missing"},
      {with("final = 2\n", ""), "a.toml:1: time.final:…missing"},
      {with("{ lower = -1 }", "1"), "a.toml:7: controls.u: must be a table"},
      {with("0.5", "[0, 1]"), "a.toml:4: states.x.initial:…not a list"},
      {with("0.5", "\"v\""), "a.toml:4: states.x.initial:…but not 'v'"},
      {with("0.5", "nan"), "a.toml:4: states.x.initial:…finite"},
      {with("-1 }\n[cost]", "inf }\n[cost]"), "a.toml:7: controls.u.lower:…-inf"},
      {with("lower = -1", "scale = 0"), "a.toml:7: controls.u.scale:…positive"},
      {with("lower = -1", "lower = 2, upper = 1"), "a.toml:7: controls.u:…crossed"},
      {with("0.5", "0.5, lower = 1"), "a.toml:4: states.x.initial: 0.5 is outside…lower = 1"},
      {with("0.5", "0.5, lower = 0"), "a.toml:4: states.x.final: -1 is outside"},
      {with("lower = -1", "guess = \"-x\""), "a.toml:7: controls.u.guess:…not 'x'"},
      {with("final = 2", "initial = 3\nfinal = 2"), "a.toml:3: time.final:…after the initial"},
      {with("final = 2", "final = \"T\""),
       "a.toml:2: time.final: unknown name 'T'…T = {…[parameters]"},
      {with("final = 2", "final = \"tf\"") + "[parameters]\nt_f = {}", "time.final:…mean 't_f'?"},
      {"format = 1\n" + clean, "a.toml:1: format: unknown key 'format'; the keys here are name"},
      {with("final = 2", "final = \"x\""), "a.toml:2: time.final:…[parameters]"},
      {with("final = 2", "final = \"T\"") + "[parameters]\nT = { upper = 0 }",
       "a.toml:15: parameters.T.upper:…after the initial"},
      {with("running = \"2", "terminal = \"2"), "a.toml:9: cost.terminal:…control 'u'"},
      {with("\"v == 0\"", "\"0 <= v <= 1\",\n\"d == 0\"") + "[definitions]\nd = \"u + 1\"",
       "a.toml:13: constraints.terminal[1]:…control 'u'"},
      {with("\"x <= 4\"", "4"), "a.toml:13: constraints.path[1]:…in quotes"},
      {clean + "[definitions]\na = \"b\"\nb = \"2*c\"\nc = \"a + x\"",
       "a.toml:15: definitions.a:…cycle a -> b -> c -> a"},
      {clean + "[constants]\na = \"a\"", "a.toml:15: constants.a:…cycle a -> a"},
      {clean + "[constants]\na = \"2*t\"", "a.toml:15: constants.a:…[definitions]"},
      {clean + "[constants]\na = \"sqrt(-1)\"", "a.toml:15: constants.a:…NaN"},
      {clean + "[constants]\nx = 1", "a.toml:4: states.x:…twice…constants.x"},
      {clean + "[constants]\npi = 3", "a.toml:15: constants.pi:…built in"},
      {with("u = {", "t = {"), "a.toml:7: controls.t:…the time"},
      {with("u = {", "u-1 = {"), "a.toml:7: controls.u-1:…cannot be a name"},
      {with("u = {", "costate_x = {}\nu = {"), "a.toml:7: controls.costate_x:…costate of x"},
      {with("v = {", "x = {"), "a.toml:5: not valid TOML…'x'…used once"},
      {with("final = 2", "final = 2*pi"),
       "a.toml:2:…write \"2*pi\"\n    final = 2*pi\n            ^"},
      {with("0.5", ".5"), "a.toml:4:…write \".5\""},
      {with("0.5", "0,5"), "a.toml:4:…with a point"},
      {with("0.5,", "0.5"), "a.toml:4:…comma is missing"},
      {with("2*u^2 +", "2*u^2 +\n"), "a.toml:9: not valid TOML…\"\"\""},
      {with("2*u", "\\frac"), "a.toml:9:"},
  };
  for (const auto& [text, expected] : cases) {
    EXPECT_TRUE(says(mistake(text), expected)) << text;
  }
}

TEST(ProblemFile, TextsThatWouldBreakTheTomlLibraryAreMistakes) {
  std::string long_key;
  for (int i = 0; i < 100'000; ++i) {
    long_key += "a.";
  }
  for (const std::string& text :
       {long_key + "a = 1", "[" + long_key + "a]", "a = " + std::string(100'000, '['),
        std::string("a = [}"), std::string("[\n"), std::string("[=]"), std::string("a = \"x\"é"),
        std::string("a = \"\"\"\\é\"\"\"")}) {
    EXPECT_TRUE(says(mistake(text), "a.toml:1: ")) << text.substr(0, 20);
  }
}

TEST(ProblemFile, BeyondALimitItIsRefused) {
  EXPECT_TRUE(says(mistake(clean + std::string(2 << 20, '#')), "limit of 2 MiB"));
  EXPECT_TRUE(says(mistake(with("u = {", std::string(101, 'u') + " = {")), "limit of 100"));
  std::string parameters = clean + "[parameters]\n";
  for (int i = 3; i < 2000; ++i) {
    parameters += fmt::format("p{} = {{}}\n", i);
  }
  EXPECT_EQ(mistake(parameters), "no error");
  EXPECT_TRUE(says(mistake(parameters + "p = {}"), "2001 variables…limit of 2000"));
  std::string chain = "x";
  for (int i = 0; i < 10'000; ++i) {
    chain += " <= 1";
  }
  EXPECT_TRUE(says(mistake(with("x <= 4", chain)), "constraints…limit of 10000"));
  EXPECT_TRUE(says(mistake("a = [" + std::string(10'001, ',')), "a.toml:1:…limit of 10000"));
}

TEST(ProblemFile, ALongChainOfDefinitionsIsReadDifferentiatedAndPrinted) {
  constexpr int length = 10'000;
  std::string text = with("2*u^2 + log(pi + v)", fmt::format("d{}", length)) + "[definitions]\n";
  for (int i = length; i > 0; --i) {
    // The signs cancel, which leaves the shared part without a name of the author's.
    text += fmt::format("d{0} = \"-((-d{1} + -d{1})/2)\"\n", i, i - 1);
  }
  const Problem problem = parse_problem(text + "d0 = \"-(u^2)\"");
  EXPECT_LT(summary(problem).size(), 100 * length);
  EXPECT_EQ(summary(problem).find("..."), std::string::npos);

  const double states[] = {0, 0};
  const double control = 3;
  const double weights[] = {0, 0, 1, 0, 0};
  double hessian[9];
  Model(problem).stage_hessian({0, states, &control}, weights, hessian);
  EXPECT_DOUBLE_EQ(hessian[8], 2);
}

TEST(LoadProblem, TakesAPathAndNamesTheProblemAfterIt) {
  const testing::TemporaryFolder folder;
  EXPECT_EQ(load_problem(folder.write("mon problème.toml", clean)).name, "mon problème");
  EXPECT_TRUE(says(input_error([&] { load_problem(folder.path("gone.toml")); }), "No such file"));
  EXPECT_TRUE(says(input_error([] { load_problem("kao-71"); }), "did you mean 'kao-7-1'?"));
}

TEST(LoadProblem, EveryCatalogueEntryLoadsUnderItsOwnName) {
  EXPECT_EQ(catalogue().front().collection, "papers");
  for (const CatalogueEntry& entry : catalogue()) {
    EXPECT_EQ(load_problem(entry.name).name, entry.name);
  }
}

TEST(CheckProblem, CatchesMistakesInAProblemBuiltInCode) {
  Problem problem;
  const Expression x = problem.add_state("x", 0);
  problem.states[0].rate = problem.add_control("u") - x;
  check_problem(problem);
  problem.running_cost = Expression::state(1);
  EXPECT_TRUE(says(input_error([&] { check_problem(problem); }), "cost.running:…does not have"));
  problem.controls[0].name = "x";
  EXPECT_TRUE(says(input_error([&] { check_problem(problem); }), "controls.x:…twice"));
}

} // namespace
} // namespace ocbench
