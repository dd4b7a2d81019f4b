"""Answers as named columns, and their way to the C++ reader of trajectories."""

import csv
import io
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._model import Array


def columns_of(problem: _core.Problem, trajectory: tuple[bytes, ...]) -> dict[str, Any]:
    times, *tables, parameters = (np.frombuffer(part).copy() for part in trajectory)
    columns: dict[str, Any] = {"t": times}
    costates = [f"costate_{name}" for name in problem.states]
    for names, table in zip((problem.states, problem.controls, costates), tables, strict=True):
        if table.size and table.size == len(times) * len(names):
            columns |= zip(names, table.reshape(len(times), -1).T.copy(), strict=True)
    return columns | dict(zip(problem.parameters, parameters.tolist(), strict=False))


def as_mapping(answer: Any) -> dict[str, Any]:
    """The columns of a mapping, a Result or a DataFrame, whose index may be the time."""
    if not hasattr(answer, "keys"):
        raise ValueError(f"an answer is a mapping from names to columns, not {answer!r:.80}")
    columns = {str(name): answer[name] for name in answer.keys()}  # noqa: SIM118
    index = getattr(answer, "index", None)
    return ({"t": index} if getattr(index, "name", None) == "t" else {}) | columns


def _numbers(name: str, values: Any) -> Array:
    try:
        if np.iscomplexobj(values):
            raise ValueError("they are complex")
        return np.asarray(values, float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"the values of '{name}' are not real numbers: {error}") from None


def csv_text(columns: Mapping[str, Any], problem: _core.Problem) -> str:
    """A number fills its column, NaN is an empty cell, and a matrix NAME is NAME0, NAME1, ..."""
    known = {"t", *problem.states, *problem.controls, *problem.parameters}
    cells: dict[str, list[Any]] = {}
    constants: dict[str, Any] = {}
    for name, given in columns.items():
        is_vector = name not in known and f"{name}0" in known
        try:
            values = _numbers(name, given)
        except ValueError:
            if is_vector or name in known:
                raise
            constants[name] = ""  # The reader lists it among the ignored columns.
            continue
        if is_vector and f"{name}0" in problem.parameters and values.squeeze().ndim <= 1:
            constants |= {f"{name}{i}": value for i, value in enumerate(values.ravel().tolist())}
        elif is_vector and values.ndim == 2:
            cells |= {f"{name}{i}": column for i, column in enumerate(values.T.tolist())}
        elif values.size == 1 and name != "t":
            constants[name] = values.item()
        elif values.squeeze().ndim <= 1:
            cells[name] = values.ravel().tolist()
        else:
            raise ValueError(f"'{name}' must be one column, but its shape is {values.shape}")
    rows = len(cells.get("t", next(iter(cells.values()), [])))
    for name, column in cells.items():
        # A method that holds its controls has one value for each interval.
        if len(column) == rows - 1 and name in problem.controls:
            column.append(np.nan)
        if len(column) != rows:
            raise ValueError(f"'{name}' has {len(column)} values for {rows} times")
    cells |= {name: [value] * rows for name, value in constants.items()}
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(cells)
    writer.writerows(
        [c if c == c else "" for c in row] for row in zip(*cells.values(), strict=True)
    )
    return text.getvalue()
