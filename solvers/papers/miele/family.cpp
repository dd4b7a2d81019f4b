#include "papers/miele/family.hpp"

#include "papers/miele/algorithms.hpp"
#include "papers/restoration/run.hpp"

namespace ocbench::miele {
namespace {

std::shared_ptr<const Solver> solver(const std::string& name, const std::string& summary,
                                     Scheme scheme) {
  SolverInfo info;
  info.name = name;
  info.family = "miele";
  info.summary = summary;
  info.paper = "A. Miele, Gradient Methods in Control Theory, Part 6: Combined "
               "Gradient-Restoration Algorithm";
  info.options = options(scheme);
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
