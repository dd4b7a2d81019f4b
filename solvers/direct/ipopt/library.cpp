#include "direct/ipopt/library.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <mutex>
#include <sstream>

#include <IpIpoptApplication.hpp>
#include <IpoptConfig.h>
#include <fmt/format.h>

#include "direct/ipopt/adapter.hpp"
#include "platform/system.hpp"
#include "text/unicode.hpp"

namespace ocbench::ipopt {
namespace {

using transcription::Goal;
using transcription::StagedProgram;

std::mutex library_mutex;

/// Ipopt's own files may write an exponent as Fortran does, with a d.
std::optional<double> parse_setting(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char c) { return c == 'd' || c == 'D'; }, 'e');
  double number = 0;
  const char* end = text.data() + text.size();
  const auto parsed = platform::parse_number(text.data(), end, number);
  return parsed.ec == std::errc() && parsed.ptr == end ? std::optional(number) : std::nullopt;
}

Values settings_for(const StagedProgram& program, const Goal& goal, double cost_factor,
                    double expected_cost) {
  const double unit = program.cost_unit(expected_cost);
  const double wanted = std::clamp(goal.optimality * unit / program.scales().cost, 1e-16, 1e-4);
  // Round-off keeps the residuals above this, but not the complementarity.
  const double tolerance = std::max(wanted, 1e-11);
  // Only the scaled tolerance counts: the others are in the problem's units, whatever those are.
  const double never = 1e30;
  const double largest_scale =
      *std::max_element(program.scales().quantities.begin(), program.scales().quantities.end());
  Values settings{{"print_level", std::int64_t{0}},
                  {"sb", "yes"},
                  // Mehrotra's rule makes the restoration phase of Ipopt 3.11 crash.
                  {"resto.mehrotra_algorithm", "no"},
                  {"max_iter", std::int64_t{1'000'000}},
                  {"nlp_scaling_method", "user-scaling"},
                  {"tol", tolerance},
                  {"acceptable_tol", 100 * tolerance},
                  {"acceptable_iter", std::int64_t{5}},
                  {"dual_inf_tol", never},
                  {"constr_viol_tol", 1e-4 * largest_scale},
                  // Ipopt's own idea of infinity ignores the scales, so the adapter decides which
                  // bounds are none.
                  {"nlp_lower_bound_inf", -std::numeric_limits<double>::max()},
                  {"nlp_upper_bound_inf", std::numeric_limits<double>::max()},
                  {"diverging_iterates_tol", 1e19 * std::max(1.0, largest_scale)},
                  {"compl_inf_tol", 100 * wanted / cost_factor},
                  {"acceptable_constr_viol_tol", never},
                  {"acceptable_compl_inf_tol", never},
                  {"bound_relax_factor", 0.0},
                  // The cost's factor multiplies the costates too.
                  {"constr_mult_init_max", 1e3 * program.steps()},
                  {"mu_init", std::max(goal.barrier, tolerance)},
                  {"mumps_pivot_order", std::int64_t{6}},
                  {"mumps_mem_percent", std::int64_t{50}}};
  // With Ipopt's own 1e-6, MUMPS finds the wrong inertia in wide stages.
  if (program.segments()[0].form.states >= 32) {
    settings["mumps_pivtol"] = 1e-2;
  }
  if (!goal.careful) {
    settings["min_refinement_steps"] = std::int64_t{0};
  }
  if (program.linear_quadratic()) {
    for (const char* name : {"jac_c_constant", "jac_d_constant", "hessian_constant"}) {
      settings[name] = "yes";
    }
  }
  if (goal.warm) {
    settings["warm_start_init_point"] = "yes";
    for (const char* name :
         {"warm_start_bound_push", "warm_start_bound_frac", "warm_start_slack_bound_push",
          "warm_start_slack_bound_frac", "warm_start_mult_bound_push"}) {
      settings[name] = std::clamp(goal.barrier, 1e-10, 1e-3);
    }
  } else if (program.linear_quadratic() && !goal.careful) {
    settings["mehrotra_algorithm"] = "yes";
    settings["mu_min"] = tolerance / 10;
  }
  return settings;
}

void set(Ipopt::OptionsList& list, const std::string& name, const Value& value) {
  if (const auto* text = std::get_if<std::string>(&value)) {
    list.SetStringValue(name, *text);
  } else if (const auto* number = std::get_if<double>(&value)) {
    list.SetNumericValue(name, *number);
  } else {
    list.SetIntegerValue(name, static_cast<int>(std::get<std::int64_t>(value)));
  }
}

void interpret(Ipopt::ApplicationReturnStatus status, Solution& solution) {
  switch (status) {
  case Ipopt::Solve_Succeeded:
  case Ipopt::Solved_To_Acceptable_Level:
  case Ipopt::Feasible_Point_Found:
    return solution.end(Status::converged);
  case Ipopt::Infeasible_Problem_Detected:
    return solution.end(Status::infeasible,
                        "Ipopt converged to a point where the constraints cannot be met better");
  case Ipopt::Maximum_Iterations_Exceeded:
    return solution.end(Status::stalled, "Ipopt reached its own limit on iterations (max_iter)");
  case Ipopt::Maximum_CpuTime_Exceeded:
    return solution.end(Status::time_limit, "Ipopt reached its own limit on time (max_cpu_time)");
#if IPOPT_VERSION_MAJOR > 3 || IPOPT_VERSION_MINOR >= 14
  case Ipopt::Maximum_WallTime_Exceeded:
    return solution.end(Status::time_limit, "Ipopt reached its own limit on time (max_wall_time)");
#endif
  case Ipopt::Invalid_Number_Detected:
    return solution.end(Status::non_finite, "Ipopt met a value that is not finite");
  case Ipopt::Diverging_Iterates:
    return solution.end(Status::stalled, "Ipopt's iterates diverge: the cost may have no minimum");
  case Ipopt::Restoration_Failed:
    return solution.end(Status::stalled, "Ipopt's restoration phase failed");
  case Ipopt::Search_Direction_Becomes_Too_Small:
    return solution.end(Status::stalled, "Ipopt's steps became too small to make progress");
  case Ipopt::Error_In_Step_Computation:
    return solution.end(Status::stalled, "Ipopt could not compute a step");
  default:
    return solution.end(Status::crashed,
                        fmt::format("Ipopt failed with its status {}", static_cast<int>(status)));
  }
}

/// Runs Ipopt once. `complaints` receives what it says about errors.
Ipopt::ApplicationReturnStatus optimize(const Ipopt::SmartPtr<Ipopt::TNLP>& program,
                                        const Values& settings, std::ostream& complaints) {
  // Ipopt prints only when asked to, since standard output may be carrying JSON.
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> application = new Ipopt::IpoptApplication(false);
  if (const auto level = std::get<std::int64_t>(settings.at("print_level")); level > 0) {
    application->Jnlst()->AddFileJournal("console", "stderr",
                                         static_cast<Ipopt::EJournalLevel>(level));
  }
  auto* errors = new Ipopt::StreamJournal("errors", Ipopt::J_ERROR);
  errors->SetOutputStream(&complaints);
  application->Jnlst()->AddJournal(errors);
  for (const auto& [name, value] : settings) {
    set(*application->Options(), name, value);
  }
  // The empty name keeps it from reading ipopt.opt in the working folder.
  const auto status = application->Initialize(std::string());
  return status == Ipopt::Solve_Succeeded ? application->OptimizeTNLP(program) : status;
}

/// Ipopt's reason for refusing options, without the place in its source and the failed condition.
std::string refusal_reason(std::string text) {
  for (const std::string_view lead : {"Exception message: ", "evaluated false: "}) {
    if (const auto at = text.find(lead); at != std::string::npos) {
      text.erase(0, at + lead.size());
    }
  }
  return excerpt(trimmed(text.substr(0, text.find("EXIT:"))), 300);
}

} // namespace

std::optional<std::string> why_unavailable() { return {}; }

std::optional<Value> library_option(const std::string& name, const std::string& text) {
  const std::lock_guard lock(library_mutex);
  const Ipopt::SmartPtr<Ipopt::IpoptApplication> application = new Ipopt::IpoptApplication(false);
  const auto option = application->RegOptions()->GetOption(name);
  if (!IsValid(option)) {
    return {};
  }
  if (option->Type() == Ipopt::OT_String && option->IsValidStringSetting(text)) {
    return text;
  }
  if (const auto number = parse_setting(text);
      option->Type() == Ipopt::OT_Number && number && option->IsValidNumberSetting(*number)) {
    return *number;
  }
  if (const double whole = parse_setting(text).value_or(0.5);
      option->Type() == Ipopt::OT_Integer && whole == std::floor(whole) &&
      std::abs(whole) <= std::numeric_limits<int>::max() &&
      option->IsValidIntegerSetting(static_cast<int>(whole))) {
    return static_cast<std::int64_t>(whole);
  }
  throw InputError(fmt::format("Ipopt does not allow '{}' for its option {} ({})", text, name,
                               option->ShortDescription()));
}

Solution solve_program(StagedProgram& program, const Goal& goal, const Values& options,
                       Progress& progress, transcription::PrimalDual& point) {
  Solution solution;
  if (progress.stops(solution)) {
    return solution;
  }
  const std::lock_guard lock(library_mutex);
  auto* adapter = new Adapter(program, point, progress);
  const Ipopt::SmartPtr<Ipopt::TNLP> owner = adapter;
  double cost = 0;
  if (!adapter->eval_f(0, point.variables.data(), true, cost) || !goal.warm) {
    cost = 0;
  }
  Values settings = options;
  settings.merge(settings_for(program, goal, adapter->cost_factor(), cost));
  std::ostringstream complaints;
  auto status = optimize(owner, settings, complaints);
  // Mehrotra's rule forbids many other options, and the user's come before our choice of it.
  if (status == Ipopt::Invalid_Option && !options.contains("mehrotra_algorithm") &&
      settings.erase("mehrotra_algorithm") > 0) {
    complaints.str("");
    status = optimize(owner, settings, complaints);
  }
  if (status == Ipopt::Invalid_Option) {
    throw InputError("Ipopt refuses its options: " + refusal_reason(complaints.str()));
  }
  if (status != Ipopt::User_Requested_Stop || !progress.stops(solution)) {
    interpret(status, solution);
  }
  solution.claimed_cost = adapter->cost();
  return solution;
}

} // namespace ocbench::ipopt
