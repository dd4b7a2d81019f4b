// Any file is a mistake, with a message naming it, or a problem that can be printed, diagnosed,
// written and read again.
#include <cstdint>
#include <cstdlib>

#include "expression/print.hpp"
#include "files/problem_text.hpp"
#include "model/diagnosis.hpp"
#include "model/guess.hpp"
#include "model/keys.hpp"
#include "model/normal_form.hpp"
#include "model/switches.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ocbench;
  Problem problem;
  try {
    problem = parse_problem({reinterpret_cast<const char*>(data), size}, "fuzz.toml");
  } catch (const InputError& error) {
    if (!std::string_view(error.what()).starts_with("fuzz.toml:")) {
      std::abort();
    }
    return 0;
  }
  check_problem(problem);
  const Printer printer(problem);
  for (const KeyedExpression& expression : keyed_expressions(problem)) {
    if (printer.text(expression.value).find("...") != std::string::npos) {
      std::abort();
    }
  }
  structure_of(problem);
  find_non_finite(problem, guessed_trajectory(problem, {problem.initial_time}), 1);
  // What is written can be refused only for a limit: on its size or its nesting.
  try {
    parse_problem(problem_text(problem));
    const NormalForm form = normal_form(problem);
    const Vector ends = phase_boundaries(form, guessed_parameters(problem));
    for (int i = 0; i < form.phase_count(); ++i) {
      const std::vector<Expression> stage = stage_expressions(form.phases[i].problem);
      hold_switches(decided_at(stage, ends[i]), 0);
      table_arguments(stage);
      guessed_trajectory(form, i, {ends[i]});
    }
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find("limit") == std::string_view::npos) {
      std::abort();
    }
  }
  return 0;
}
