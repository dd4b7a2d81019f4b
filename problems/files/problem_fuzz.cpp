// Any file is a mistake, with a message naming it, or a problem that can be printed and diagnosed.
#include <cstdint>
#include <cstdlib>

#include "expression/print.hpp"
#include "model/diagnosis.hpp"
#include "model/guess.hpp"
#include "model/keys.hpp"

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
  return 0;
}
