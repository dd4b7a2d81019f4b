#include "files/problem_text.hpp"
#include "model/guess.hpp"
#include "model/normal_form.hpp"
#include "python/native/bindings.hpp"
#include "runner/problem_json.hpp"
#include "runner/selection.hpp"
#include "text/suggest.hpp"

namespace ocbench::python {
namespace {

std::vector<std::string> names_in(const auto& variables) {
  std::vector<std::string> names;
  names.reserve(variables.size());
  for (const auto& variable : variables) {
    names.push_back(variable.name);
  }
  return names;
}

} // namespace

nb::tuple trajectory_bytes(const Trajectory& trajectory) {
  const auto bytes = [](const auto& numbers) {
    return nb::bytes(numbers.data(), numbers.size() * sizeof(double));
  };
  return nb::make_tuple(bytes(trajectory.times), bytes(trajectory.states),
                        bytes(trajectory.controls), bytes(trajectory.costates),
                        bytes(trajectory.parameters));
}

void bind_problems(nb::module_& module) {
  nb::class_<Problem>(module, "Problem")
      .def_ro("name", &Problem::name)
      .def_prop_ro("states", [](const Problem& problem) { return names_in(problem.states); })
      .def_prop_ro("controls", [](const Problem& problem) { return names_in(problem.controls); })
      .def_prop_ro("parameters", [](const Problem& one) { return names_in(one.parameters); })
      .def("renamed",
           [](Problem problem, const std::string& name) {
             problem.name = name;
             return problem;
           })
      .def("text", [](const Problem& problem) { return problem_text(problem); })
      .def("normal_form", [](const Problem& problem) { return normal_form_json(problem).text(); })
      .def("guessed_parameters", [](const Problem& problem) { return guessed_parameters(problem); })
      .def("guess", [](const Problem& problem, int phase, const Vector& times) {
        return trajectory_bytes(guessed_trajectory(normal_form(problem), phase, times));
      });
  module.def("open_problem", &open_problem);
  module.def("parse_problem", &parse_problem);
  module.def("select_problems", &select_problems);
  module.def("suggestion", [](const std::string& word, const std::vector<std::string>& known) {
    return suggestion(word, known);
  });
}

} // namespace ocbench::python
