// From the outside in: terms at other times, time scaling, unknown constants, a fixed penalty,
// inequalities set aside, the sine transform, and the subproblems of the multipliers and the
// proximal term. Only the last calls the solver more than once, so a warm start never has to pass
// through a change of variables.
#include "reformulation/compose.hpp"

#include <algorithm>

#include "expression/meter.hpp"
#include "model/features.hpp"
#include "model/standard_form.hpp"
#include "reformulation/close_knots.hpp"
#include "reformulation/fixed_penalty.hpp"
#include "reformulation/other_times.hpp"
#include "reformulation/proximal_term.hpp"
#include "reformulation/set_aside.hpp"
#include "reformulation/sine_transform.hpp"
#include "reformulation/subproblems.hpp"
#include "reformulation/time_scaling.hpp"
#include "reformulation/unknown_constants.hpp"

namespace ocbench {
namespace {

/// Puts a reformulation around what was composed for its inner problem.
template <typename Reformulation>
Composition around(Composition inner, Reformulation reformulation) {
  return {std::move(inner.refusal), [solve = std::move(inner.solve), reformulation](
                                        const Problem& problem, const Request& request) {
            return reformulation(problem, request, solve);
          }};
}

class Composer {
public:
  Composer(const Solver& solver, const Options& options)
      : solver_(solver), info_(solver.info()), options_(options), takes_(info_.takes) {
    takes_.control_bounds &= choice("control_bounds") == "auto";
  }

  Composition bare(const Problem& problem) const {
    const std::string missing = missing_features(structure_of(problem), info_.takes);
    return {missing.empty() ? solver_.refusal(problem) : "the method does not take " + missing,
            [&solver = solver_](const Problem& given, const Request& request) {
              return solver.solve(given, request);
            }};
  }

  /// Only the change of units that a solver on [0, 1] always has.
  Composition unreformulated(const Problem& problem) const {
    if (needs_other_units(problem) && !final_time_parameter(problem) &&
        fits_model(wider_features_of(problem))) {
      return around(bare(on_unit_interval(problem)), solve_on_unit_interval);
    }
    return bare(problem);
  }

  /// The other reformulations know only what a `Model` can state, and a free initial time.
  Composition other_times(const Problem& problem) const {
    Features has = wider_features_of(problem);
    const bool takes_all = missing_features(has, takes_).empty();
    if (takes_all) {
      return fits_model(has) ? time(problem) : bare(problem);
    }
    has.free_initial_time = has.initial_constraints = has.coupled_ends = has.integrals = false;
    if (const std::string missing = missing_features(has, takes_); !missing.empty()) {
      return {"the method does not take " + missing};
    }
    if (!fits_model(has)) {
      return bare(problem);
    }
    return around(time(with_terminal_terms_only(problem)), solve_with_terminal_terms_only);
  }

private:
  Composition time(const Problem& problem) const {
    if (needs_other_units(problem) || problem.free_initial_time ||
        (final_time_parameter(problem) && !takes_.free_final_time)) {
      return around(constants(on_unit_interval(problem)), solve_on_unit_interval);
    }
    return constants(problem);
  }

  std::string choice(const char* name) const {
    return options_.values.contains(name) ? options_.text(name) : "auto";
  }

  bool needs_other_units(const Problem& problem) const {
    return info_.needs_unit_interval &&
           (problem.initial_time != 0 || problem.final_time.constant() != 1);
  }

  Composition constants(const Problem& problem) const {
    const Structure has = structure_of(problem);
    if (has.free_initial_states && !takes_.free_initial_states && takes_.parameters) {
      return around(penalty(with_starts_as_parameters(problem)), solve_starts_as_parameters);
    }
    if (has.parameters && !takes_.parameters && takes_.free_initial_states &&
        !has.free_final_time) {
      return around(penalty(with_parameters_as_states(problem)), solve_parameters_as_states);
    }
    return penalty(problem);
  }

  Composition penalty(const Problem& problem) const {
    if (choice("terminal") != "penalty" || terminal_constraints(problem).empty()) {
      return inequalities(problem);
    }
    const double weight = options_.number("penalty_weight");
    return around(inequalities(with_terminal_penalty(problem, weight)),
                  [weight](const Problem& given, const Request& request, const Solve& inner) {
                    return solve_with_penalty(given, request, weight, inner);
                  });
  }

  /// The features that stay when inequalities are set aside; all of them if none should be.
  Features kept_when_setting_aside(const Problem& problem) const {
    if (choice("inequalities") == "set-aside") {
      return takes_;
    }
    Features kept = Features::all();
    if (!info_.takes_any_cost) {
      // Nothing else can deal with the bounds of a free final time, which seldom bind.
      kept.parameter_bounds = takes_.parameter_bounds;
      return kept;
    }
    // A control that enters linearly has no minimum without its bounds. And a multiplier that is
    // not needed does no harm, so setting aside is worth a try only where it may save a transform.
    const Structure has = structure_of(problem);
    const auto linear = linear_controls(problem);
    const bool needs_bounds =
        !takes_.control_bounds && std::any_of(linear.begin(), linear.end(),
                                              [&](int i) { return problem.controls[i].bounded(); });
    const bool saves_transform = (has.control_bounds && !takes_.control_bounds) ||
                                 (has.parameter_bounds && !takes_.parameter_bounds);
    const bool left_to_choose =
        choice("inequalities") == "auto" && choice("control_bounds") == "auto";
    return left_to_choose && saves_transform && !needs_bounds ? takes_ : kept;
  }

  Composition inequalities(const Problem& problem) const {
    const Features kept = kept_when_setting_aside(problem);
    const Problem loose = without_inequalities(problem, kept);
    if (missing_features(structure_of(problem), structure_of(loose)).empty()) {
      return sine(problem);
    }
    const bool can_enforce = info_.takes_any_cost && choice("inequalities") == "auto";
    return around(sine(loose),
                  [kept, fallback = can_enforce ? sine(problem).solve : Solve()](
                      const Problem& given, const Request& request, const Solve& inner) {
                    return solve_setting_aside(given, request, kept, inner, fallback);
                  });
  }

  Composition sine(const Problem& problem) const {
    const Structure has = structure_of(problem);
    if (!info_.takes_any_cost || has.free_final_time) {
      return bare(problem);
    }
    // The transform adds curvature only on the bounds, so this is judged before it.
    const auto proximal =
        info_.needs_control_curvature ? linear_controls(problem) : std::vector<int>();
    const SineTargets targets{has.control_bounds && !takes_.control_bounds &&
                                  choice("control_bounds") != "multipliers",
                              has.parameter_bounds && !takes_.parameter_bounds};
    if (!targets.controls && !targets.parameters) {
      return subproblems(problem, proximal);
    }
    return around(subproblems(with_sine_transform(problem, targets), proximal),
                  [targets](const Problem& given, const Request& request, const Solve& inner) {
                    return solve_through_sine(given, request, targets, inner);
                  });
  }

  Composition subproblems(const Problem& problem, const std::vector<int>& proximal) const {
    if (proximal.empty() && missing_features(structure_of(problem), takes_).empty()) {
      return bare(problem);
    }
    return around(bare(relaxed(problem, takes_)),
                  [kept = takes_, proximal](const Problem& given, const Request& request,
                                            const Solve& inner) {
                    return solve_by_subproblems(given, request, kept, proximal, inner);
                  });
  }

  const Solver& solver_;
  const SolverInfo& info_;
  const Options& options_;
  Features takes_;
};

} // namespace

std::vector<OptionSpec> reformulation_options(const SolverInfo& info) {
  if (!info.takes_any_cost) {
    return {};
  }
  return {choice_option("terminal", {"multipliers", "penalty"},
                        "terminal constraints: met (by the method itself, or else by multipliers), "
                        "or only penalised"),
          number_option("penalty_weight", 10,
                        "with terminal=penalty, the factor of the squared violations"),
          choice_option("control_bounds", {"auto", "sine", "multipliers"},
                        "control bounds: by the method itself, or else by the sine transform; or "
                        "always as named"),
          choice_option("inequalities", {"auto", "set-aside", "multipliers"},
                        "bounds and inequalities that the method does not take: enforced if they "
                        "prove to matter, "
                        "only checked at the end, or enforced from the start")};
}

Composition compose(const Solver& solver, const Problem& problem, const Options& options,
                    bool reformulate) {
  const PreparationTimer timer;
  const Composer composer(solver, options);
  Composition composition =
      reformulate ? composer.other_times(problem) : composer.unreformulated(problem);
  // A method that takes conditions puts its nodes on the knots, and need not fear them.
  if (!composition.refusal && !solver.info().takes.conditions) {
    composition.refusal = why_knots_are_too_close(problem);
  }
  return composition;
}

} // namespace ocbench
