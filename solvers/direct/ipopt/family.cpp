#include "direct/ipopt/family.hpp"

#include "core/option_parsing.hpp"
#include "direct/ipopt/library.hpp"
#include "direct/ipopt/option_file.hpp"
#include "model/features.hpp"

namespace ocbench::ipopt {
namespace {

constexpr const char* option_file = "option_file_name";

SolverInfo describe() {
  SolverInfo info;
  info.name = "ipopt";
  info.family = "ipopt";
  info.summary = "The baseline: direct collocation with mesh refinement, solved by the Ipopt "
                 "library, whose own options are passed on";
  info.paper = "Wächter and Biegler, On the implementation of an interior-point filter line-search "
               "algorithm for large-scale nonlinear programming";
  info.options = transcription::direct_options();
  info.takes = every_feature();
  info.max_iterations = 3000;
  return info;
}

class IpoptSolver final : public Solver {
public:
  IpoptSolver() : Solver(describe()) {}

  std::optional<std::string> refusal(const Problem& /*problem*/) const override {
    return why_unavailable();
  }

  std::optional<Value> foreign_option(const std::string& name,
                                      const std::string& text) const override {
    if (name == option_file && !text.empty()) {
      read_option_file(text); // A mistake in it is found before anything is solved.
    }
    return library_option(name, text);
  }

  Solution solve(const Problem& problem, const Request& request) const override {
    Values own = request.options.values;
    for (const OptionSpec& option : all_options(*this)) {
      own.erase(option.name);
    }
    if (const auto file = own.extract(option_file); file && file.mapped() != Value(std::string())) {
      own.merge(read_option_file(std::get<std::string>(file.mapped())));
    }
    return transcription::solve_directly(
        problem, request, [&](auto& program, const auto& goal, Progress& progress, auto& point) {
          return solve_program(program, goal, own, progress, point);
        });
  }
};

} // namespace

Solvers solvers() { return {std::make_shared<IpoptSolver>()}; }

} // namespace ocbench::ipopt
