#include "reproduction/miele/step_rules.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "core/option_parsing.hpp"
#include "papers/miele/published/step.hpp"
#include "pipeline.hpp"
#include "records/reference.hpp"
#include "registry.hpp"

namespace ocbench {
namespace {

/// A coarse mesh and the first few iterations are enough to tell the schemes apart.
constexpr int mesh_steps = 10;
constexpr int checked_iterations = 5;
/// Below these, round-off decides where P or J is least.
constexpr double least_error = 1e-20;
constexpr double least_optimality_error = 1e-8;

/// The least point of a function over 0 < alpha <= longest, by ever finer grids.
double least_point(const std::function<double(double)>& function, double longest) {
  double low = 0;
  double high = longest;
  double best = 0;
  double least = function(0);
  for (int grid = 0; grid < 7; ++grid) {
    const double spacing = (high - low) / 10;
    for (int i = 1; i <= 10; ++i) {
      if (const double value = function(low + i * spacing); value < least) {
        least = value;
        best = low + i * spacing;
      }
    }
    low = std::max(0.0, best - spacing);
    high = std::min(longest, best + spacing);
  }
  return best;
}

/// Section 6 as it is printed, for one step.
class PrintedSchemes {
public:
  PrintedSchemes(miele::Step& step, const Options& options)
      : step_(step), options_(options), cost_(step.start().augmented), error_(step.start().error) {}

  double step_size(int scheme, int iteration) {
    switch (scheme) {
    case 1:
      return least_penalty(0);
    case 2:
      return least_of((iteration % 2 == 0) == (constant<std::string>("first", "P") == "P"));
    case 3:
      return least_of(error_ >= constant("p_star_star", 1e-4)); // (62)-(63)
    case 4:
      return least_of(error_ / step_.optimality_error() >= constant("r_star", 1.0)); // (64)-(66)
    case 5:
      return least_penalty(constant("k", 1.0));
    case 6: {
      const auto relation = constant<std::string>("relation", "P"); // (68)-(70)
      return least_penalty(std::abs(
          relation == "P" ? error_ : (relation == "P/J" ? error_ / cost_ : cost_ / error_)));
    }
    default:
      return first_accepted();
    }
  }

private:
  /// A solver has only its own scheme's constants, and may be held against another scheme.
  template <typename Type>
  Type constant(const char* name, Type usual) const {
    const auto found = options_.values.find(name);
    return found == options_.values.end() ? usual : std::get<Type>(found->second);
  }

  /// Of P, or else of J.
  double least_of(bool error) {
    return error ? least_point([&](double size) { return step_.at(size).error; }, step_.longest())
                 : least_penalty(0);
  }

  /// (67), subject to (59)-(60).
  double least_penalty(double penalty) {
    const double p_star = constant("p_star", 10.0);
    return least_point(
        [&](double size) {
          const auto [cost, error] = step_.at(size);
          const bool allowed = size == 0 || error < (error_ >= p_star ? error_ : p_star);
          return allowed ? cost + penalty * error : infinity;
        },
        step_.longest());
  }

  /// (71)-(73).
  double first_accepted() {
    double size = constant("alpha_star", 1.0);
    for (int bisections = 0; bisections < 50; ++bisections, size /= 2) {
      const auto [cost, error] = step_.at(size);
      if ((error < error_ && cost < cost_) ||
          (error < error_ &&
           std::abs(cost - cost_) <= constant("epsilon3", 0.01) * std::abs(cost_)) ||
          (cost < cost_ && std::abs(error - error_) <= constant("epsilon4", 0.01) * error_)) {
        break;
      }
    }
    return size;
  }

  miele::Step& step_;
  const Options& options_;
  double cost_;  ///< J(0)
  double error_; ///< P(0)
};

double departure_on(const Problem& problem, const Solver& solver, int scheme, Options options) {
  const auto iterate = [&](int iterations) {
    options.values["max_iterations"] = std::int64_t{iterations};
    return run_solver(solver, problem, options, {.steps = mesh_steps});
  };
  Progress progress;
  const Request request{options, progress, 1e-6, mesh_steps};
  restoration::Shooting shooting(problem, mesh_steps);
  restoration::Run run(problem, request, shooting, restoration::States::iterated);
  miele::Step step(run);
  double largest = 0;
  for (int iteration = 0; iteration < checked_iterations && run.linearise(); ++iteration) {
    step.find_variations(run.nominal, run.solutions, 1, options.number("rho"));
    if (step.start().error < least_error || step.optimality_error() < least_optimality_error) {
      break;
    }
    const restoration::Nominal next = shooting.nominal(iterate(iteration + 1).trajectory);
    Vector change = next.values;
    add_scaled(change.data(), -1, run.nominal.values.data(), shooting.layout().size());
    const double taken = run.norms.inner(change, step.variation().change) / step.optimality_error();
    const double asked = PrintedSchemes(step, options).step_size(scheme, iteration);
    largest = std::max(largest, std::abs(taken - asked));
    run.nominal = next;
    shooting.evaluate(run.nominal);
  }
  return largest;
}

} // namespace

double departure_from_scheme(const std::string& solver, int scheme,
                             const std::vector<std::string>& options) {
  const Solver& found = find_solver(solver);
  double largest = 0;
  for (const char* problem : {"kao-7-1", "kao-7-2", "kao-7-3", "kao-7-4"}) {
    std::vector<std::string> all = paper_settings(solver, problem).value().options;
    all.insert(all.end(), options.begin(), options.end());
    Options resolved = resolve_options(found, all, true);
    if (resolved.values.contains("epsilon6")) {
      resolved.values["epsilon6"] = 1e-7; // an accurate search
    }
    largest = std::max(largest, departure_on(reference_problem(problem), found, scheme, resolved));
  }
  return largest;
}

} // namespace ocbench
