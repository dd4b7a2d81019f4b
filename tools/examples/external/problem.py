"""The problem in a request, on the interval [0, 1], for numbers and for symbols alike."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from formulas import Formula, Functions, functions_of
from numpy.typing import NDArray

Array = NDArray[np.float64]
Names = dict[str, Any]
NUMPY = functions_of(np)


@dataclass
class Trajectory:
    """One row for each variable, and one column for each node of an equal mesh."""

    states: Array
    controls: Array
    parameters: Array

    @property
    def steps(self) -> int:
        return int(self.states.shape[1]) - 1

    def on_mesh(self, steps: int) -> "Trajectory":
        old, new = np.linspace(0, 1, self.steps + 1), np.linspace(0, 1, steps + 1)
        states, controls = (
            np.array([np.interp(new, old, row) for row in rows]).reshape(len(rows), steps + 1)
            for rows in (self.states, self.controls)
        )
        return Trajectory(states, controls, self.parameters)


class Variables:
    """The states, the controls or the parameters, with each of their numbers as an array."""

    def __init__(self, entries: list[dict[str, Any]]) -> None:
        def column(key: str, absent: float) -> Array:
            return np.array([absent if e.get(key) is None else e[key] for e in entries], float)

        self.count = len(entries)
        self.names = [entry["name"] for entry in entries]
        self.guesses = [entry["guess"] for entry in entries]
        self.lower, self.upper = column("lower", -np.inf), column("upper", np.inf)
        self.initial, self.final = column("initial", np.nan), column("final", np.nan)
        self.scale = column("scale", 1)

    def inside(self, rows: Array) -> Array:
        return np.array(np.clip(rows.T, self.lower, self.upper).T)


class Relation:
    """Sides that are ordered so that left - right must be zero, or at most zero."""

    def __init__(self, entry: dict[str, str]) -> None:
        self.equality = entry["comparison"] == "=="
        self.left, self.right = Formula(entry["left"]), Formula(entry["right"])
        if entry["comparison"] == ">=":
            self.left, self.right = self.right, self.left

    def residual(self, names: Names, functions: Functions) -> Any:
        return self.left(names, functions) - self.right(names, functions)


class Problem:
    def __init__(self, data: dict[str, Any]) -> None:
        self.states = Variables(data["states"])
        self.controls = Variables(data["controls"])
        self.parameters = Variables(data["parameters"])
        self.start, self.end = data["time"]["initial"], data["time"]["final"]
        self.definitions = [(d["name"], Formula(d["value"])) for d in data["definitions"]]
        self.rate_formulas = [Formula(state["rate"]) for state in data["states"]]
        self.running = Formula(data["cost"]["running"])
        self.terminal_cost = Formula(data["cost"]["terminal"])
        self.sign = -1 if data["cost"]["sense"] == "maximize" else 1
        self.cost_scale = data["cost"]["scale"]
        self.path = [Relation(entry) for entry in data["constraints"]["path"]]
        self.terminal = [Relation(entry) for entry in data["constraints"]["terminal"]]
        if isinstance(self.end, str):
            i = self.parameters.names.index(self.end)
            if (self.parameters.guesses[i] or 0) <= self.start:
                self.parameters.guesses[i] = self.start + 1
            least = self.start + 1e-9 * (self.parameters.guesses[i] - self.start)
            self.parameters.lower[i] = max(self.parameters.lower[i], least)

    def duration(self, parameters: Any) -> Any:
        free = isinstance(self.end, str)
        return (
            parameters[self.parameters.names.index(self.end)] if free else self.end
        ) - self.start

    def names(self, share: Any, x: Any, u: Any, p: Any, functions: Functions) -> Names:
        """The value of every name, a share of the way through the horizon."""
        names = {"t": self.start + share * self.duration(p)}
        for variables, values in ((self.states, x), (self.controls, u), (self.parameters, p)):
            names |= {name: values[i] for i, name in enumerate(variables.names)}
        for name, formula in self.definitions:
            names[name] = formula(names, functions)
        return names

    def rates(self, share: Any, x: Any, u: Any, p: Any, functions: Functions) -> Iterator[Any]:
        """The derivatives by `share` of the states, and then of the minimised cost."""
        names, duration = self.names(share, x, u, p, functions), self.duration(p)
        for rate in self.rate_formulas:
            yield duration * rate(names, functions)
        yield self.sign * duration * self.running(names, functions)

    def guess(self, steps: int) -> Trajectory:
        shares = np.linspace(0, 1, steps + 1)
        p = self.parameters.inside(np.array([g or 0 for g in self.parameters.guesses], float))
        first, last = self.states.initial, self.states.final
        first = np.where(np.isnan(first), np.nan_to_num(last), first)
        x = first[:, None] + np.nan_to_num(last - first)[:, None] * shares
        u = np.zeros((self.controls.count, steps + 1))
        names = self.names(shares, x, u, p, NUMPY)
        for rows, variables in ((x, self.states), (u, self.controls)):
            for i, text in enumerate(variables.guesses):
                if text is not None:
                    rows[i] = Formula(text)(names, NUMPY)
        return Trajectory(self.states.inside(x), self.controls.inside(u), p)

    def sizes(self, near: Trajectory) -> tuple[Array, Array, Array]:
        """What to divide the states, the controls and the parameters by."""
        return (
            np.maximum(self.states.scale, np.abs(near.states).max(axis=1)),
            np.maximum(self.controls.scale, np.abs(near.controls).max(axis=1)),
            np.maximum(self.parameters.scale, np.abs(near.parameters)),
        )
