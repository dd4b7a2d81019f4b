#include "papers/kao/published/settings.hpp"

namespace ocbench::kao {

std::vector<OptionSpec> options(const Version& version) {
  std::vector<OptionSpec> specs{
      number_option("k", 1, "the driving parameter: how far a cycle lowers I, eq. 83", 1e-12, 1e12),
      when_published(
          infinity, number_option("initial_cost", 0,
                                  "the assumed nominal value of I; inf takes the cost of the guess",
                                  -infinity)),
      integer_option("max_cycle_iterations", 100, "iterations in one cycle, eq. 90", 1),
      integer_option("max_cycles", 100'000, "cycles on one mesh, eq. 92", 1),
      integer_option("max_step_bisections", 30, "bisections of one step size, eq. 94", 0, 1000),
      choice_option("stop", {"optimality", "limits"},
                    "end when the cost is within --tol, or only by the paper's limits"),
      choice_option("integrator", {"runge-kutta", "hamming"},
                    "Hamming's is that of section 6, and always samples the gradient"),
  };
  if (version.driving != Driving::constant) {
    specs.push_back(
        integer_option("max_bisections", 5, "bisections of k in one cycle, eq. 93", 0, 1000));
  }
  return specs;
}

Settings::Settings(const Version& version, const Options& options)
    : Version(version), first_driving(options.number("k")),
      initial_cost(options.number("initial_cost")),
      most_cycle_iterations(options.integer("max_cycle_iterations")),
      most_cycles(options.integer("max_cycles")),
      most_bisections(driving == Driving::constant ? 0 : options.integer("max_bisections")),
      most_step_bisections(options.integer("max_step_bisections")),
      stop_when_optimal(options.text("stop") == "optimality"),
      uses_hamming(options.text("integrator") == "hamming") {}

} // namespace ocbench::kao
