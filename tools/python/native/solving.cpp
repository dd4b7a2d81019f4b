#include <chrono>

#include "cli/record_text.hpp"
#include "files/limits.hpp"
#include "platform/system.hpp"
#include "python/native/bindings.hpp"
#include "python/native/interruptible.hpp"
#include "records/record_json.hpp"
#include "report/report.hpp"
#include "runner/matrix_run.hpp"
#include "runner/selection.hpp"
#include "runner/settings.hpp"
#include "runner/verification.hpp"
#include "text/files.hpp"

namespace ocbench::python {
namespace {

Outcome solve_by_name(const Problem& problem, const std::string& solver,
                      const SolveSettings& settings) {
  return interruptible([&] { return solve(problem, solver, settings); });
}

Outcome solve_by_function(const Problem& problem, nb::handle adapter,
                          const SolveSettings& settings) {
  const auto solver = function_solver(adapter);
  return interruptible([&] { return solve(problem, *solver, settings); });
}

Outcome verify_text(const Problem& problem, const std::string& origin,
                    const std::optional<std::string>& text, const std::string& hold,
                    const SolveSettings& settings) {
  check_settings(settings);
  return interruptible([&] {
    const Submission submission{
        problem, settings, origin,
        text ? *text : read_text_file(origin, "trajectory", most_trajectory_bytes), "the hold"};
    return verify(submission, hold_named(hold, "hold")).outcome;
  });
}

/// What tools/benchmarks/python_overhead.py compares `oc.solve` with.
double seconds_of_library_call(const Problem& problem, const SolveSettings& settings) {
  const auto start = std::chrono::steady_clock::now();
  solve(problem, "riccati", settings);
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
}

/// It keeps the GIL, so that each process that it forks starts out holding it.
std::string run_pairs(const std::vector<Problem>& problems, const nb::list& solvers,
                      const SolveSettings& settings, const std::map<std::string, double>& optima,
                      std::optional<int> jobs) {
  RunPlan plan{.problems = problems, .settings = settings};
  plan.jobs = jobs.value_or(platform::usable_processors());
  for (const auto& [name, cost] : optima) {
    plan.users_optima[name].cost = cost;
  }
  for (const nb::handle item : solvers) {
    if (nb::isinstance<nb::str>(item)) {
      plan.entries.push_back(find_entry(nb::cast<std::string>(item), gather_entries({}, {})));
    } else {
      const auto solver = function_solver(item);
      plan.entries.push_back({SolverEntry::Origin::plugin, solver->info(), solver});
    }
  }
  return to_json(run_matrix(plan, [](const RunProgress&) {}));
}

} // namespace

void bind_solving(nb::module_& module) {
  nb::class_<Optimum>(module, "Optimum").def(nb::init<double>());
  module.def("known_optimum", [](const Problem& problem) { return optimum_for(problem, {}); });
  nb::class_<SolveSettings>(module, "Settings")
      .def(nb::init<>())
      .def_rw("tol", &SolveSettings::tolerance)
      .def_rw("steps", &SolveSettings::steps, nb::arg().none())
      .def_rw("time_limit", &SolveSettings::time_limit)
      .def_rw("repeat", &SolveSettings::repeat)
      .def_rw("options", &SolveSettings::options)
      .def_rw("published", &SolveSettings::published)
      .def_rw("optimality", &SolveSettings::optimality)
      .def_rw("optimum", &SolveSettings::optimum)
      .def_rw("search", &SolveSettings::search);
  nb::class_<Outcome>(module, "Outcome")
      .def("record", [](const Outcome& one) { return record_json(one.record, true).text(); })
      .def("text", [](const Outcome& one) { return record_text(one.record); })
      .def("picture", [](const Outcome& one) { return run_picture(one.record); })
      .def("answer", [](const Outcome& one) { return trajectory_bytes(one.solution.trajectory); })
      .def("better",
           [](const Outcome& one) { return trajectory_bytes(one.record.optimality.better); });
  module.def("solve", &solve_by_name);
  module.def("solve_by_function", &solve_by_function);
  module.def("verify", &verify_text, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg());
  module.def("run", &run_pairs, nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("select_solvers", [](const std::vector<std::string>& lists) {
    return names_of(select_entries(lists, gather_entries({}, {})));
  });
  module.def("seconds_of_library_call", &seconds_of_library_call);
  module.def("summary", [](const std::string& results) {
    return terminal_summary(parse_results(results, "results"));
  });
  module.def("write_text_file",
             [](const std::string& path, const std::string& text) { write_text_file(path, text); });
}

} // namespace ocbench::python
