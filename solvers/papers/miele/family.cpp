#include "papers/miele/family.hpp"

#include "papers/miele/extensions/error_floor.hpp"
#include "papers/miele/extensions/safeguarded_algorithm.hpp"
#include "papers/restoration/solver.hpp"

namespace ocbench::miele {
namespace {

/// Scaling makes P relative, so that the default P* of 10 would set no limit. It then counts in
/// these units.
constexpr double scaled_error_unit = 1e-3;

Solution minimize(const Problem& problem, const Request& request, Scheme scheme) {
  using restoration::States;
  const restoration::Extensions extensions(request.options);
  Settings settings(scheme, request.options);
  settings.error_limit *= extensions.scaling ? scaled_error_unit : 1;

  restoration::Shooting shooting(problem, request.steps.value(),
                                 restoration::gradient_option(request.options));
  std::optional<restoration::ExtendedRun> extended;
  std::optional<restoration::Run> published;
  restoration::Run& run = extensions.any()
                              ? extended.emplace(problem, request, shooting, States::iterated)
                              : published.emplace(problem, request, shooting, States::iterated);
  Step step(run);
  StepRules published_rules(step, settings);
  if (scheme == Scheme::sequential) {
    return SequentialAlgorithm(run, published_rules).solve();
  }
  RulesWithErrorFloor floored_rules(step, settings, run);
  StepRules& rules = request.options.flag("p_floor") ? floored_rules : published_rules;
  return extended && extensions.safeguards ? SafeguardedAlgorithm(*extended, rules).solve()
                                           : CombinedAlgorithm(run, rules).solve();
}

std::shared_ptr<const Solver> solver(const std::string& name, const std::string& summary,
                                     Scheme scheme) {
  SolverInfo info;
  info.name = name;
  info.family = "miele";
  info.summary = summary;
  info.paper = "A. Miele, Gradient Methods in Control Theory, Part 6: Combined "
               "Gradient-Restoration Algorithm";
  info.options = options(scheme);
  if (scheme != Scheme::sequential) {
    info.options.push_back(RulesWithErrorFloor::option());
  }
  return restoration::make_solver(std::move(info),
                                  [scheme](const Problem& problem, const Request& request) {
                                    return minimize(problem, request, scheme);
                                  });
}

std::shared_ptr<const Solver> combined(Scheme scheme, const std::string& rule) {
  return solver("miele-" + std::to_string(static_cast<int>(scheme)),
                "combined gradient-restoration; " + rule, scheme);
}

} // namespace

Solvers solvers() {
  return {
      combined(Scheme::augmented, "search on J"),
      combined(Scheme::alternating, "search on P and J in turn"),
      combined(Scheme::by_error, "search on P while P is large, then on J"),
      combined(Scheme::by_ratio, "search on P while P/Q is large, then on J"),
      combined(Scheme::fixed_penalty, "search on J + kP"),
      combined(Scheme::updated_penalty, "search on J + kP, with k updated"),
      combined(Scheme::preset, "a preset step size, bisected"),
      solver("miele-sgra", "sequential gradient-restoration", Scheme::sequential),
  };
}

} // namespace ocbench::miele
