"""Records, and the result of one solve."""

from __future__ import annotations

import base64
import html
import json
from collections.abc import Iterator, KeysView, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from . import _core
from ._columns import columns_of, csv_text
from ._model import Array
from ._optional import optional_module
from ._problem import Path, path_text


class Fields:
    """The fields of a record as attributes. docs/results.md defines them all."""

    problem: str
    solver: str
    status: str
    """The solver's claim: "converged", "iteration-limit", "crashed" and so on."""
    verdict: str
    """The referee's: "optimal", "beats-reference", "feasible", "infeasible" or "none"."""
    message: str
    cost: float | None
    """As the referee found it, in the problem's own sense."""
    claimed_cost: float | None
    cost_error: float | None
    constraint_error: float | None
    optimality: str | None
    """If it was checked: "global", "local", "improvable" or "unknown"."""
    iterations: int | None
    seconds: float | None

    def _fields(self) -> Mapping[str, Any]:
        raise NotImplementedError

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in (fields := self._fields()):
            raise AttributeError(f"a record has no '{name}'{_core.suggestion(name, list(fields))}")
        return fields[name]

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self._fields()})

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} of {self.solver} on {self.problem}: "
            f"{self.status}, {self.verdict}, cost {self.cost}>"
        )


class Record(Fields, dict[str, Any]):
    """One solver on one problem, as in a results file. Its fields are keys and also attributes."""

    def _fields(self) -> Mapping[str, Any]:
        return self


class Result(Fields):
    """An answer and its record, from `solve` or `verify`.

    Each field of the record is an attribute. `result[NAME]` is an array over `result.t` for a
    state, a control or `costate_STATE`, and a number for a parameter. Variables that were declared
    with `size` give an array with a column for each. Two rows with the same time mark a jump.
    """

    def __init__(self, problem: _core.Problem, outcome: _core.Outcome) -> None:
        self._problem, self._outcome = problem, outcome

    def _fields(self) -> Mapping[str, Any]:
        return self.record

    @cached_property
    def record(self) -> Record:
        """The whole record."""
        return Record(json.loads(self._outcome.record()))

    @cached_property
    def better(self) -> dict[str, Any] | None:
        """The columns of a better answer, if `optimality` is "improvable"."""
        columns = columns_of(self._problem, self._outcome.better())
        return columns if len(columns["t"]) else None

    @cached_property
    def _columns(self) -> dict[str, Any]:
        return columns_of(self._problem, self._outcome.answer())

    @cached_property
    def _text(self) -> str:
        return self._outcome.text()

    @cached_property
    def _picture(self) -> str:
        return self._outcome.picture() if len(self.t) else ""

    @cached_property
    def _csv(self) -> str:
        return csv_text(self._columns, self._problem)

    @property
    def t(self) -> Array:
        """The times of the rows. It is empty if the solver left no answer."""
        times: Array = self._columns["t"]
        return times

    def keys(self) -> KeysView[str]:
        """The names of the columns and parameters, so that `dict(result)` has them all."""
        return self._columns.keys()

    def __iter__(self) -> Iterator[str]:
        return iter(self._columns)

    def __getitem__(self, variable: Any) -> Any:
        """The values of a variable, by its name or as the problem returned it."""
        if isinstance(variable, np.ndarray | list | tuple):
            return np.stack([self[one] for one in variable], axis=-1)
        name = str(variable)
        if name in self._columns:
            return self._columns[name]
        count = next(i for i in range(len(self._columns) + 1) if f"{name}{i}" not in self._columns)
        if count > 0:
            return self[[f"{name}{i}" for i in range(count)]]
        if not len(self.t):
            raise KeyError(f"there is no answer: {self.status}: {self.message}")
        raise KeyError(f"the answer has no '{name}'{_core.suggestion(name, list(self._columns))}")

    def to_pandas(self) -> Any:
        """A DataFrame with the columns of a trajectory file, which `verify` takes."""
        return optional_module("pandas").DataFrame(self._columns)

    def save(self, path: Path) -> None:
        """Writes the answer as a CSV trajectory file."""
        if not len(self.t):
            raise ValueError(f"there is no answer: {self.status}: {self.message}")
        _core.write_text_file(path_text(path), self._csv)

    def plot(self, *variables: Any) -> Any:
        """Draws each of the variables against time, and returns the matplotlib figure.

        By default the states share one panel, and the controls another.
        """
        if not len(self.t):
            raise ValueError(f"there is no answer: {self.status}: {self.message}")
        drawn = self.trajectory or {}
        panels = [(str(one), [one]) for one in variables] or [
            (kind, [one["name"] for one in drawn[kind]])
            for kind in ("states", "controls")
            if drawn.get(kind)
        ]
        figure, axes = optional_module("matplotlib.pyplot").subplots(
            len(panels), sharex=True, squeeze=False, layout="constrained"
        )
        for axis, (title, names) in zip(axes[:, 0], panels, strict=True):
            lines = [
                axis.plot(self.t, values if np.ndim(values) else np.full(len(self.t), values))[0]
                for values in (self[name] for name in names)
            ]
            axis.set_ylabel(title if len(title) < 30 else "")
            if not variables and len(names) <= 10:
                axis.legend(lines, names)
        axes[0, 0].set_title(f"{self.problem}: {self.verdict}", parse_math=False)
        axes[-1, 0].set_xlabel("t")
        return figure

    def __str__(self) -> str:
        return self._text.rstrip()

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(str(self))}</pre>{as_image(self._picture)}"

    def __getstate__(self) -> dict[str, Any]:
        kept = "record", "better", "_columns", "_text", "_picture", "_csv"
        return {name: getattr(self, name) for name in kept}


def as_image(svg: str) -> str:
    """In an element of its own, a picture's style cannot reach the rest of a notebook."""
    data = base64.b64encode(svg.encode()).decode()
    return f'<img alt="plots" src="data:image/svg+xml;base64,{data}">' if svg else ""
