#include "papers/edge_powers/family.hpp"

#include "numerics/uniform_refinement.hpp"
#include "papers/edge_powers/mesh_solve.hpp"

namespace ocbench::edge_powers {
namespace {

std::vector<OptionSpec> options_of(Method method) {
  std::vector<OptionSpec> options = {
      choice_option("line_search", {"quadratic", "accurate"},
                    "fit one or two parabolas, or find the step to seven digits")};
  if (method == Method::gradient) {
    options.push_back(
        when_published(1.0, number_option("relaxation", 0.9,
                                          "the fraction of the best step that is taken, which "
                                          "breaks the zigzag; the paper takes 1",
                                          0.1, 1)));
  } else {
    options.push_back(when_published(
        std::int64_t{published_cycle},
        integer_option("restart", update_of(method) ? 50 : published_cycle,
                       "iterations from one gradient step to the next (q); the paper takes 6", 1,
                       100'000)));
  }
  if (update_of(method)) {
    options.push_back(choice_option("representation", {"dyadic", "kernel"},
                                    "keep H as a sum of dyads, or as an integral kernel, whose "
                                    "size is the square of the mesh's"));
  }
  return options;
}

SolverInfo describe(Method method, std::string name, std::string summary) {
  SolverInfo info;
  info.name = std::move(name);
  info.family = "edge-powers";
  info.summary = std::move(summary);
  info.paper = "E. R. Edge and W. F. Powers, Function-Space Quasi-Newton Algorithms for Optimal "
               "Control Problems with Bounded Controls and Singular Arcs";
  info.options = options_of(method);
  info.takes.control_bounds = true;
  info.takes.parameters = true;
  info.takes.parameter_bounds = true;
  info.takes.tables = true;
  info.takes_any_cost = true;
  info.max_iterations = 200'000;
  info.max_evaluations = 30'000'000;
  return info;
}

class DescentSolver final : public Solver {
public:
  DescentSolver(Method method, std::string name, std::string summary)
      : Solver(describe(method, std::move(name), std::move(summary))), method_(method) {}

  Solution solve(const Problem& problem, const Request& request) const override {
    const DescentSettings settings = settings_from(request.options);
    const double relaxation =
        method_ == Method::gradient ? request.options.number("relaxation") : 1;
    Model model(problem);
    return refine_uniformly(problem, request, [&](const Request& on_mesh) {
      return solve_on_mesh(problem, model, settings, relaxation, on_mesh);
    });
  }

private:
  DescentSettings settings_from(const Options& options) const {
    DescentSettings settings;
    settings.method = method_;
    settings.accurate_search = options.text("line_search") == "accurate";
    if (method_ != Method::gradient) {
      settings.cycle = static_cast<int>(options.integer("restart"));
    }
    if (update_of(method_) && options.text("representation") == "kernel") {
      settings.representation = Representation::kernel;
    }
    return settings;
  }

  Method method_;
};

} // namespace

Solvers solvers() {
  const auto solver = [](Method method, const char* name, const char* summary) {
    return std::make_shared<const DescentSolver>(method, name, summary);
  };
  return {
      solver(Method::gradient, "edge-gradient", "steepest descent, truncated at the bounds"),
      solver(Method::conjugate_1, "edge-cg1", "conjugate gradients (Fletcher-Reeves), truncated"),
      solver(Method::conjugate_2, "edge-cg2", "conjugate gradients (Polak-Ribiere), truncated"),
      solver(Method::davidon, "edge-davidon", "function-space quasi-Newton, Davidon's update"),
      solver(Method::projected_gradient, "edge-projected",
             "function-space quasi-Newton, projected-gradient update"),
      solver(Method::broyden, "edge-broyden", "function-space quasi-Newton, Broyden's update"),
  };
}

} // namespace ocbench::edge_powers
