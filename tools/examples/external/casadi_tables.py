"""The request's tables, and the functions that NumPy lacks, for CasADi."""

from collections.abc import Callable
from typing import Any

import casadi as ca
import numpy as np
from formulas import ARITY, Functions, functions_of

UNARY = ["sign", "floor", "ceil", "log10", "erf", "asinh", "acosh", "atanh"]
MORE_FUNCTIONS = {name: getattr(ca, name) for name in UNARY} | {"if": ca.if_else}
MORE_FUNCTIONS["mod"] = lambda a, b: a - b * ca.floor(a / b)
DEGREES = {"previous": 0, "linear": 1}
# Up to this length, a pass over a list is quicker than a call of CasADi's search.
MOST_SCANNED = 100


def row_at(rows: Any, index: Any) -> Any:
    """The row of an array that a whole-numbered expression picks."""
    if len(rows) <= MOST_SCANNED:
        return ca.mtimes(ca.DM(rows).T, index == ca.DM(range(len(rows))))
    positions = [np.arange(len(rows), dtype=float)]
    return ca.interpolant("row_at", "linear", positions, rows.ravel())(index)


def locate(knots: list[float], degree: int, argument: Any) -> tuple[Any, Any]:
    """The piece that an argument falls in, and its distance from that piece's first knot."""
    pieces = len(knots) - (degree > 0)
    if pieces <= MOST_SCANNED:
        piece = ca.SX(sum(argument >= knot for knot in knots[1:pieces]))
    else:
        position = ca.interpolant("position", "linear", [knots], np.arange(len(knots), dtype=float))
        piece = ca.fmin(ca.fmax(ca.floor(position(argument)), 0), pieces - 1)
    return piece, argument - row_at(np.array(knots)[:, None], piece)


def table_function(table: dict[str, Any]) -> Callable[..., Any]:
    degree = DEGREES.get(table["interpolation"], 3)

    def value(x: Any, y: Any = None) -> Any:
        cell, dx = locate(table["x"], degree, x)
        powers = [dx**p for p in range(degree + 1)]
        if y is not None:
            column, dy = locate(table["y"], degree, y)
            cell = cell * (len(table["y"]) - (degree > 0)) + column
            powers = [power * dy**q for power in powers for q in range(degree + 1)]
        return ca.dot(row_at(np.array(table["coefficients"]).T, cell), ca.vertcat(*powers))

    return value


def functions_with(tables: list[dict[str, Any]]) -> tuple[Functions, dict[str, int]]:
    """All that a formula may call, and the number of arguments of each."""
    functions = dict(functions_of(ca)) | MORE_FUNCTIONS
    arity = ARITY | dict.fromkeys(UNARY, 1) | {"if": 3, "mod": 2}
    for table in tables:
        functions[table["name"]] = table_function(table)
        arity[table["name"]] = 2 if "z" in table else 1
    return functions, arity
