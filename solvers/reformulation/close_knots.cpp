#include "reformulation/close_knots.hpp"

#include <fmt/format.h>

#include "expression/calculus.hpp"
#include "model/features.hpp"
#include "model/guess.hpp"
#include "model/normal_form.hpp"
#include "model/switches.hpp"

namespace ocbench {
namespace {

/// No refinement claims convergence before it has evaluated the model at this many equal steps.
constexpr int sure_steps = 256;

} // namespace

std::optional<std::string> why_knots_are_too_close(const Problem& problem) {
  if (!wider_features_of(problem).tables) {
    return std::nullopt;
  }
  const NormalForm form = normal_form(problem);
  const Vector parameters = guessed_parameters(problem);
  const Vector ends = phase_boundaries(form, parameters);
  const auto guessed = [&](Symbol symbol) {
    return symbol.kind == SymbolKind::parameter
               ? std::optional<Expression>(parameters[symbol.index])
               : std::nullopt;
  };
  for (int i = 0; i < form.phase_count(); ++i) {
    const std::vector<Breakpoint> knots = breakpoints(
        substitute(stage_expressions(form.phases[i].problem), guessed), ends[i], ends[i + 1]);
    // One short gap alone is only a steep ramp, which any mesh sees. Two make a spike.
    for (std::size_t k = 2; k < knots.size(); ++k) {
      if (knots[k].time - knots[k - 2].time < 2 * (ends.back() - ends.front()) / sure_steps) {
        return fmt::format("the knots of its tables near t = {:g} are so close that the method's "
                           "equal steps could pass over them",
                           knots[k - 1].time);
      }
    }
  }
  return std::nullopt;
}

} // namespace ocbench
