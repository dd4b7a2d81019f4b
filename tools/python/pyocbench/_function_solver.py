"""A Python function as a solver. native/function_solver.cpp calls this, and times the function."""

import inspect
import json
import math
import traceback
from collections.abc import Callable
from typing import Any

from . import _core
from ._columns import as_mapping, csv_text
from ._problem import Problem
from ._result import Result

SolverFunction = Callable[..., Any]
CLAIMS = ("status", "message", "iterations", "claimed_cost")


class FunctionSolver:
    def __init__(self, function: SolverFunction) -> None:
        if not callable(function):
            raise ValueError(f"a solver is a name or a function, not {function!r:.80}")
        named = function if hasattr(function, "__name__") else getattr(function, "func", function)
        self.name: str = getattr(named, "__name__", type(named).__name__)
        self.interrupt: KeyboardInterrupt | None = None
        self._function = function
        try:
            self._takes_steps = "steps" in inspect.signature(function).parameters
        except ValueError:  # A compiled function may have no signature.
            self._takes_steps = False

    def prepare(self, native: _core.Problem, tol: float, steps: int | None) -> Callable[[], Any]:
        """Returns the call that is timed, which gives the function's answer or its exception."""
        problem, mesh = Problem._of(native), {} if steps is None else {"steps": steps}

        def call() -> Any:
            if mesh and not self._takes_steps:
                return {"status": "unsupported", "message": "the function has no argument `steps`"}
            try:
                return self.interrupt or self._function(problem, tol, **mesh)
            except BaseException as error:  # Even sys.exit() must cost only one record.
                if isinstance(error, KeyboardInterrupt):
                    self.interrupt = error
                return error

        return call

    def reply(self, returned: Any, problem: _core.Problem) -> str:
        """The claims as JSON, with the columns as the text of a trajectory file."""
        if isinstance(returned, BaseException):
            frames = returned.__traceback__ and returned.__traceback__.tb_next
            lines = traceback.format_exception(type(returned), returned, frames)
            cause = traceback.format_exception_only(returned)[0].strip()
            message = f"the function raised {cause}\n{''.join(lines).rstrip()}"
            reply: dict[str, Any] = {"status": "crashed", "message": message}
        else:
            reply = {"status": "converged"}
            try:
                _enter_answer(reply, returned, problem)
            except Exception as error:
                # A solver that admits failure may leave no proper answer, and its reason stands.
                cause = f"the function's answer cannot be read: {error}"
                reply["message"] = "; ".join(filter(None, [reply.get("message"), cause]))
                reply["status"] = "crashed" if reply["status"] == "converged" else reply["status"]
        return json.dumps(reply, ensure_ascii=False).encode(errors="replace").decode()


def _enter_answer(reply: dict[str, Any], answer: Any, problem: _core.Problem) -> None:
    columns = as_mapping(answer)
    variables = {*problem.states, *problem.controls, *problem.parameters}
    claims = {key: columns.pop(key) for key in CLAIMS if key in columns and key not in variables}
    if isinstance(answer, Result):
        claims = {key: answer.record[key] for key in CLAIMS}
        columns = columns if len(answer.t) else {}
    for key, convert in zip(CLAIMS, (str, str, int, float), strict=True):
        if claims.get(key) is not None:
            value = convert(claims[key])
            reply[key] = None if isinstance(value, float) and not math.isfinite(value) else value
    if columns:
        reply["columns"] = csv_text(columns, problem)
