"""Solving one problem, and judging an answer from elsewhere."""

import functools
import math
import numbers
import os
from collections.abc import Mapping
from typing import Any

from . import _core
from ._columns import as_mapping, csv_text
from ._function_solver import FunctionSolver, SolverFunction
from ._problem import Path, Problem, as_problem, path_text
from ._result import Result

Options = Mapping[str, bool | int | float | str]

# Finding it compares the problem with the catalogue's, which can take as long as a small solve.
_known_optimum = functools.lru_cache(maxsize=16)(_core.known_optimum)


def settings_of(options: Options | None = None, **given: Any) -> _core.Settings:
    """The library checks the values. Only their types are checked here."""
    settings = _core.Settings()
    for key, value in given.items():
        try:
            if value is not None:
                setattr(settings, key, bool(value) if key in ("published", "optimality") else value)
        except TypeError:
            kind = "a number" if key in ("tol", "time_limit") else "a whole number below 2e9"
            raise ValueError(f"{key} must be {kind}, not {value!r:.80}") from None
    if not isinstance(options, Mapping | None):
        raise ValueError(f"options must be a mapping from names to values, not {options!r:.80}")
    settings.options = [
        f"{key}={str(value).lower() if isinstance(value, bool) else value}"
        for key, value in (options or {}).items()
    ]
    return settings


def optimum_of(cost: float) -> float:
    if not isinstance(cost, numbers.Real) or not math.isfinite(cost):
        raise ValueError(f"an optimum must be a finite number, not {cost!r:.80}")
    return float(cost)


def _reference(problem: Problem, optimum: float | None) -> _core.Optimum | None:
    return (
        _known_optimum(problem._native()) if optimum is None else _core.Optimum(optimum_of(optimum))
    )


def solve(
    problem: Problem | Path,
    solver: str | SolverFunction = "riccati",
    tol: float = 1e-6,
    *,
    steps: int | None = None,
    time_limit: float | None = None,
    options: Options | None = None,
    published: bool = False,
    optimality: bool = True,
    search: int = 0,
    optimum: float | None = None,
) -> Result:
    """Solves a problem in this process, and has the referee judge the answer.

    A solver's failure is no exception: see `status` and `verdict`. Bad input raises ValueError.
    Other threads run meanwhile, and Ctrl-C raises KeyboardInterrupt.

    Args:
        problem: a Problem, a catalogue name or the path of a problem file.
        solver: a name from `ocbench list solvers`, or a function as for `run`.
        tol: the accuracy wanted in the cost and the constraints.
        steps: exactly so many equal intervals, and no mesh refinement.
        time_limit: in seconds. Only `run` can stop a function.
        options: those that `ocbench show SOLVER` lists.
        published: run a paper's method with none of our extensions.
        optimality: check whether a feasible answer is optimal.
        search: try so many further starts, and return the best answer.
        optimum: the true optimal cost, for the verdict. The catalogue's are known.
    """
    problem = as_problem(problem)
    native = problem._native()
    settings = settings_of(
        options,
        tol=tol,
        steps=steps,
        time_limit=time_limit,
        published=published,
        optimality=optimality,
        search=search,
        optimum=_reference(problem, optimum),
    )
    if isinstance(solver, str):
        return Result(native, _core.solve(native, solver, settings))
    function = FunctionSolver(solver)
    outcome = _core.solve_by_function(native, function, settings)
    if function.interrupt:
        raise function.interrupt
    return Result(native, outcome)


def verify(
    problem: Problem | Path,
    answer: Any,
    tol: float = 1e-4,
    *,
    hold: str = "linear",
    optimality: bool = True,
    optimum: float | None = None,
) -> Result:
    """Has the referee judge an answer from any tool.

    Args:
        problem: a Problem, a catalogue name or the path of a problem file.
        answer: a mapping from names to columns, a DataFrame, a Result or the path of a CSV file. It
            needs `t`, the controls, the parameters and any free initial states. Other states are
            compared with the referee's own.
        tol: the accuracy wanted in the cost and the constraints.
        hold: how controls run between rows: "linear", "constant" or "collocation".
        optimality: check whether a feasible answer is optimal.
        optimum: the true optimal cost, for the verdict. The catalogue's are known.
    """
    problem = as_problem(problem)
    native = problem._native()
    is_file = isinstance(answer, str | os.PathLike)
    origin = path_text(answer) if is_file else "answer"
    text = None if is_file else csv_text(as_mapping(answer), native)
    settings = settings_of(tol=tol, optimality=optimality, optimum=_reference(problem, optimum))
    return Result(native, _core.verify(native, origin, text, str(hold), settings))
