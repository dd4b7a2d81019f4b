"""A problem's functions and numbers, for another library or for a solver in Python."""

import json
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core

Array = NDArray[np.float64]
F = TypeVar("F")


class Inputs(NamedTuple):
    """The names of the entries of x, u and p."""

    states: list[str]
    controls: list[str]
    parameters: list[str]


def _numbers(entries: list[dict[str, Any]], key: str, absent: float) -> Array:
    return np.array([absent if isinstance(e[key], str | None) else e[key] for e in entries], float)


def _phase_position(names: list[str], phase: str | None) -> int:
    if phase is None and len(names) == 1:
        return 0
    if phase not in names:
        choice = f"name one of {', '.join(names)}" if names[0] else "it has no phases"
        asked = "has several phases" if phase is None else f"has no phase '{phase}'"
        raise ValueError(f"the problem {asked}; {choice}")
    return names.index(phase)


class Model(Generic[F]):
    """A problem, or one phase of it, from `Problem.to_numpy`, `to_casadi` or `to_sympy`.

    Each function is of the time t and the vectors x, u and p. Costs are in the problem's sense. A
    constraint is a residual that must be zero where its `..._equalities` is True, and at most zero
    elsewhere. `integral()` and `initial()` may add states after the problem's own.
    """

    states: list[str]
    """The names in x."""
    controls: list[str]
    """The names in u. Algebraic variables are among them."""
    parameters: list[str]
    """The names in p."""
    phases: list[str]
    """The names of all the problem's phases, if it has any."""
    sense: str
    """Either "minimize" or "maximize"."""
    state_bounds: Array
    """A row (lower, upper) for each state."""
    control_bounds: Array
    """A row (lower, upper) for each control."""
    parameter_bounds: Array
    """A row (lower, upper) for each parameter."""
    initial_states: Array
    """The initial values that are numbers, and NaN for the others."""
    parameter_guess: Array
    """The parameters' guesses, inside their bounds."""
    initial_equalities: NDArray[np.bool_]
    """Which of `initial_constraints` are equalities."""
    path_equalities: NDArray[np.bool_]
    """Which of `path_constraints` are equalities."""
    terminal_equalities: NDArray[np.bool_]
    """Which of `terminal_constraints` are equalities."""

    def __init__(
        self,
        problem: _core.Problem,
        phase: str | None,
        convert: Callable[[str, _core.Terms, Inputs], F],
    ) -> None:
        form = json.loads(problem.normal_form())
        names = [one["name"] for one in form["phases"]]
        self._problem, self._phase = problem, _phase_position(names, phase)
        self._terms, self._convert = _core.phase_terms(problem, self._phase), convert
        self._functions: dict[str, F] = {}

        data = form["phases"][self._phase]
        self._has_inner_times = bool(form["readings"] or data["inner_times"])
        self.phases, self.sense = [name for name in names if name], data["cost"]["sense"]
        groups = [data["states"], data["controls"], data["parameters"]]
        self._inputs = Inputs(*([entry["name"] for entry in group] for group in groups))
        self.states, self.controls, self.parameters = map(list, self._inputs)
        self.state_bounds, self.control_bounds, self.parameter_bounds = (
            np.column_stack([_numbers(group, "lower", -np.inf), _numbers(group, "upper", np.inf)])
            for group in groups
        )
        self.initial_states = _numbers(data["states"], "initial", np.nan)
        self.parameter_guess = np.array(problem.guessed_parameters(), float)
        self._ends = data["time"]["initial"], data["time"]["final"]
        self.initial_equalities, self.path_equalities, self.terminal_equalities = (
            np.array(self._terms[f"{place}_constraints"].equalities, bool)
            for place in ("initial", "path", "terminal")
        )

    def _function(self, name: str) -> F:
        if name.startswith("terminal") and self._has_inner_times:
            raise ValueError(
                f"{name} would leave out the problem's measurements or its terms in at(), "
                "which are no functions of the values at one time"
            )
        if name not in self._functions:
            self._functions[name] = self._convert(name, self._terms[name], self._inputs)
        return self._functions[name]

    def horizon(self, p: Any = None) -> tuple[Any, Any]:
        """The initial and the final time under the parameters p, by default their guesses."""
        p = self.parameter_guess if p is None else p
        start, end = (p[self.parameters.index(e)] if isinstance(e, str) else e for e in self._ends)
        return start, end

    def guess(self, t: ArrayLike) -> tuple[Array, Array]:
        """The guessed states and controls, each with a row for each of the increasing times t."""
        times = np.asarray(t, float).ravel().tolist()
        if not times:
            raise ValueError("guess needs at least one time")
        _, x, u, _, _ = self._problem.guess(self._phase, times)
        return (
            np.frombuffer(x).reshape(len(times), len(self.states)).copy(),
            np.frombuffer(u).reshape(len(times), len(self.controls)).copy(),
        )

    @property
    def rates(self) -> F:
        """The time derivatives of the states."""
        return self._function("rates")

    @property
    def jump(self) -> F:
        """The states just after the phase's start, from the values just before it."""
        return self._function("jump")

    @property
    def initial_cost(self) -> F:
        """The terms of the cost that use only `initial()`."""
        return self._function("initial_cost")

    @property
    def running_cost(self) -> F:
        """The integrand of the cost."""
        return self._function("running_cost")

    @property
    def terminal_cost(self) -> F:
        """The cost at the end."""
        return self._function("terminal_cost")

    @property
    def initial_constraints(self) -> F:
        """Initial values that use parameters, the initial constraints, and the order of phases."""
        return self._function("initial_constraints")

    @property
    def path_constraints(self) -> F:
        """The path constraints, and then the algebraic equations. Bounds are not among them."""
        return self._function("path_constraints")

    @property
    def terminal_constraints(self) -> F:
        """The `final` values in the order of the states, and then the terminal constraints."""
        return self._function("terminal_constraints")

    def __repr__(self) -> str:
        return f"<Model of x = {self.states}, u = {self.controls}, p = {self.parameters}>"
