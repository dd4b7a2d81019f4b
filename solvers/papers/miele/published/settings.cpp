#include "papers/miele/published/settings.hpp"

namespace ocbench::miele {
namespace {

OptionSpec limit_error_option() {
  return flag_option("limit_error", true, "hold the search on W to eqs. 59 and 60");
}

std::vector<OptionSpec> own_options(Scheme scheme) {
  switch (scheme) {
  case Scheme::alternating:
    return {choice_option("first", {"P", "J"}, "the functional of the first search")};
  case Scheme::by_error:
    return {number_option("p_star_star", 1e-4, "P**: search on P while P is this large, eq. 62")};
  case Scheme::by_ratio:
    return {number_option("r_star", 1, "R*: search on P while P/Q is this large, eq. 65")};
  case Scheme::fixed_penalty:
    return {number_option("k", 1, "the penalty constant in W = J + kP, eq. 67", 0, 1e30),
            limit_error_option()};
  case Scheme::updated_penalty:
    return {choice_option("relation", {"P", "P/J", "J/P"}, "k at each step: eq. 68, 69 or 70"),
            limit_error_option()};
  case Scheme::preset:
    return {
        number_option("alpha_star", 1, "alpha*: the step size that is tried first", 1e-12, 1e12),
        number_option("epsilon3", 0.01, "the relative rise of J allowed if P falls, eq. 72"),
        number_option("epsilon4", 0.01, "the relative rise of P allowed if J falls, eq. 73")};
  default:
    return {};
  }
}

} // namespace

std::vector<OptionSpec> options(Scheme scheme) {
  std::vector<OptionSpec> specs = own_options(scheme);
  if (scheme != Scheme::sequential) {
    specs.push_back(number_option("rho", 1, "restoration per unit step size, eq. 35", 1e-12, 1e12));
  }
  if (scheme != Scheme::preset) {
    specs.push_back(number_option("p_star", 10, "P*: how far a step may raise P, eqs. 59 and 60"));
    specs.push_back(number_option("epsilon5", 0, "a search ends at this squared slope, eq. 74"));
    specs.push_back(number_option(
        "epsilon6", 0.05, "a search ends at this relative change of the step size, eq. 75", 0, 1));
  }
  specs.push_back(number_option(
      "q_tolerance", 0, "the error Q that counts as optimal, eq. 15; 0 derives it from --tol"));
  return specs;
}

Settings::Settings(Scheme chosen, const Options& options)
    : scheme(chosen), q_tolerance(options.number("q_tolerance")) {
  if (scheme != Scheme::sequential) {
    restoration_rate = options.number("rho");
  }
  if (scheme != Scheme::preset) {
    error_limit = options.number("p_star");
    precision = {options.number("epsilon5"), options.number("epsilon6")};
  }
  switch (scheme) {
  case Scheme::alternating:
    error_first = options.text("first") == "P";
    break;
  case Scheme::by_error:
    error_switch = options.number("p_star_star");
    break;
  case Scheme::by_ratio:
    ratio_switch = options.number("r_star");
    break;
  case Scheme::fixed_penalty:
    penalty = options.number("k");
    limit_error = options.flag("limit_error");
    break;
  case Scheme::updated_penalty:
    if (const std::string& name = options.text("relation"); name != "P") {
      relation = name == "P/J" ? Relation::error_over_cost : Relation::cost_over_error;
    }
    limit_error = options.flag("limit_error");
    break;
  case Scheme::preset:
    preset_step = options.number("alpha_star");
    cost_slack = options.number("epsilon3");
    error_slack = options.number("epsilon4");
    break;
  default:
    break;
  }
}

} // namespace ocbench::miele
