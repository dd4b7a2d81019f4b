#include "files/problem_text.hpp"

#include <algorithm>
#include <cmath>

#include <gtest/gtest.h>

#include <ocbench/functions.hpp>

#include "expression/calculus.hpp"
#include "model/keys.hpp"
#include "model/normal_form.hpp"
#include "testing/paths.hpp"

namespace ocbench {
namespace {

/// The numbers of a problem's normal form, with its expressions taken at one point.
Vector fingerprint(const Problem& problem) {
  const NormalForm form = normal_form(problem);
  std::vector<Expression> all{form.initial_cost, problem.cost_scale,
                              static_cast<double>(problem.sense)};
  for (const NormalPhase& phase : form.phases) {
    const Problem& plain = phase.problem;
    for (const auto& more : {values_of(keyed_expressions(plain)), phase.jump, phase.measured}) {
      all.insert(all.end(), more.begin(), more.end());
    }
    all.insert(all.end(), {plain.free_initial_time.value_or(plain.initial_time), plain.final_time});
    for (const State& state : plain.states) {
      all.insert(all.end(), {state.lower, state.upper, state.scale, state.initial.value_or(-7),
                             state.final.value_or(-7)});
    }
    for (const auto* variables : {&plain.controls, &plain.parameters}) {
      for (const Variable& variable : *variables) {
        all.insert(all.end(), {variable.lower, variable.upper, variable.scale});
      }
    }
  }
  for (const InnerTime& inner : form.inner_times) {
    all.insert(all.end(), {inner.time, inner.terms[0].cost});
  }
  for (const Reading& reading : form.readings) {
    all.insert(all.end(), {reading.time, reading.value, reading.weight});
  }
  Vector values = evaluate(all, [](Symbol symbol) {
    return 0.6 + 0.013 * symbol.index * symbol.index + 0.05 * static_cast<int>(symbol.kind);
  });
  std::replace_if(
      values.begin(), values.end(), [](double value) { return std::isnan(value); }, -7);
  return values;
}

TEST(ProblemText, OfEveryCatalogueProblemReadsBackAlone) {
  const testing::TemporaryFolder empty;
  for (const CatalogueEntry& entry : catalogue()) {
    const Problem problem = load_problem(entry.name);
    for (const std::string& text : {problem_text(problem), problem_text(entry)}) {
      EXPECT_EQ(fingerprint(parse_problem(text, empty.path("p.toml"))), fingerprint(problem))
          << text;
    }
  }
}

TEST(ProblemText, HoldsAllThatCodeCanState) {
  Problem problem{.title = "A \"quoted\"\nline \\"};
  const Expression p = problem.add_parameter("θ", 0.25);
  const Expression x = problem.add_state("x");
  const Expression u = problem.add_control("u", -1);
  const Expression z = problem.add_algebraic("z", 1);
  const Expression gain = problem.add_replaceable("gain", 2 * x);
  const Expression shared = sin(x + p);
  problem.algebraics[0].equation = {z, Comparison::equal, gain * u};
  problem.free_initial_time = p;
  problem.states[0].initial_expression = 2 * p;
  problem.states[0].rate = if_less(shared, 1, shared, mod(z + x, 0.25)) *
                           LookupTable("floor", {0, 1}, {0, 2, 3}, Matrix(2, 3, 1.5))(x, u);
  problem.terminal_cost = at(0.5, shared) * integral(gain);
  problem.initial_constraints.push_back({x, Comparison::at_least, p});
  problem.measurements = {{"x", x, 3, {0.5, 0.5}, {1, 2}}, {"seen", x * x, 1, {0.75}, {4}}};
  problem.phases = {{.name = "a b", .until = 0.5, .replaceables = {{0, 3}}, .running_cost = 0},
                    {.name = "c", .jump = {{0, x - 1}}, .terminal_cost = x}};
  problem.phases[0].states[0] = {.upper = 9, .rate = u, .final = 1};
  problem.phases[1].controls[1] = {.scale = 2, .equation = {{z, Comparison::equal, 1}}};
  const Problem read = parse_problem(problem_text(problem));
  EXPECT_EQ(fingerprint(read), fingerprint(problem));
  EXPECT_EQ(read.title, problem.title);
}

} // namespace
} // namespace ocbench
