#include "papers/restoration/solver.hpp"

#include "core/option_parsing.hpp"
#include "numerics/uniform_refinement.hpp"
#include "papers/restoration/extensions/extended_run.hpp"

namespace ocbench::restoration {
namespace {

/// Most published runs that get this far would fail with any limit. It is still more than the
/// extended solvers need on any of the papers' problems, so the two rankings can be compared.
constexpr std::int64_t published_evaluations = 10'000'000;

std::vector<OptionSpec> shared_options() {
  std::vector<OptionSpec> specs{
      number_option("p_tolerance", 0,
                    "the constraint error P that counts as feasible; 0 derives it from --tol"),
      choice_option("gradient", {"discrete", "sampled"},
                    "the exact gradient of the problem on the mesh, or Hu at the nodes"),
  };
  for (OptionSpec& spec : Extensions::options()) {
    specs.push_back(std::move(spec));
  }
  return specs;
}

class RefiningSolver final : public Solver {
public:
  RefiningSolver(SolverInfo info, Algorithm algorithm)
      : Solver(std::move(info)), algorithm_(std::move(algorithm)) {}

  Solution solve(const Problem& problem, const Request& request) const override {
    return refine_uniformly(problem, request,
                            [&](const Request& on_mesh) { return algorithm_(problem, on_mesh); });
  }

private:
  Algorithm algorithm_;
};

} // namespace

Gradient gradient_option(const Options& options) {
  return options.text("gradient") == "sampled" ? Gradient::sampled : Gradient::discrete;
}

std::shared_ptr<const Solver> make_solver(SolverInfo info, Algorithm algorithm) {
  for (OptionSpec& option : shared_options()) {
    info.options.push_back(std::move(option));
  }
  info.takes.terminal_equalities = true;
  info.takes.parameters = true;
  info.takes.tables = true;
  info.needs_unit_interval = true;
  info.takes_any_cost = true;
  info.max_iterations = 20'000;
  info.max_evaluations = 20'000'000;
  info.options.push_back(when_published(published_evaluations, evaluations_option(info)));
  return std::make_shared<RefiningSolver>(std::move(info), std::move(algorithm));
}

} // namespace ocbench::restoration
