#include "direct/transcription/direct_method.hpp"

#include "direct/transcription/switching.hpp"
#include "model/guess.hpp"

namespace ocbench::transcription {

std::vector<OptionSpec> direct_options() {
  return {
      scheme_option(),
      integer_option("initial_steps", 50, "the equal intervals of the first mesh", 2, 1e5),
      integer_option("max_steps", 200'000, "the most intervals that refinement may lead to", 2)};
}

Solution solve_directly(const Problem& problem, const Request& request,
                        const ProgramSolver& solve) {
  const bool warm = request.warm_start != nullptr && !request.warm_start->trajectory.empty();
  const Trajectory* start = warm ? &request.warm_start->trajectory : nullptr;
  std::shared_ptr<const NormalForm> form;
  {
    const PreparationTimer timer;
    form = std::make_shared<NormalForm>(normal_form(problem));
  }
  return solve_across_switches(form, request, solve,
                               warm ? start->parameters : guessed_parameters(problem), start);
}

} // namespace ocbench::transcription
