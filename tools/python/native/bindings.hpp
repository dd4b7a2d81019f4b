#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <ocbench/solver.hpp>
#include <ocbench/trajectory.hpp>

// The private module pyocbench._core. pyocbench/_core.pyi says what each function does.
namespace ocbench::python {

namespace nb = nanobind;

void bind_problems(nb::module_& module);
void bind_terms(nb::module_& module);
void bind_solving(nb::module_& module);

/// A solver that calls a `FunctionSolver` of pyocbench/_function_solver.py.
std::shared_ptr<const Solver> function_solver(nb::handle adapter);

/// The times, states, controls, costates and parameters, each as the bytes of its numbers.
nb::tuple trajectory_bytes(const Trajectory& trajectory);

} // namespace ocbench::python
