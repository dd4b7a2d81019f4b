// Any text is an expression or a mistake, and an expression prints as text that parses to it.
#include <cstdint>
#include <cstdlib>

#include "expression/parse.hpp"
#include "expression/print.hpp"
#include "text/unicode.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace ocbench;
  Problem problem;
  Scope scope;
  scope.define("x", problem.add_state("x"));
  scope.define("θ", problem.add_state("θ"));
  scope.define("u", problem.add_control("u"));
  scope.define_table("f", {"f", {0, 1, 3}, {1, 0, 2}, Interpolation::natural});
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  try {
    parse_relations(text, scope);
  } catch (const ExpressionError& error) {
    with_caret(text, error.position);
  }

  std::string printed;
  try {
    printed = to_text(parse_expression(text, scope), problem);
  } catch (const ExpressionError&) {
    return 0;
  }
  // Printing can add parentheses, which count towards the limit on nesting.
  if (printed.size() < most_nesting &&
      to_text(parse_expression(printed, scope), problem) != printed) {
    std::abort();
  }
  return 0;
}
