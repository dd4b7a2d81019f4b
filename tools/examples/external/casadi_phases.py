"""Hermite-Simpson collocation with Ipopt for a request that has a normal form.

The horizon is cut into segments at the phases' ends, inner times, readings and breakpoints, and a
control may jump at each cut. A fixed time stays in the phase where the guess puts it.
"""

import csv
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import casadi as ca
import numpy as np
from casadi_phase import Phase
from casadi_tables import functions_with
from problem import Array
from simulation import runge_kutta

# A segment's ends are evaluated this share of it inside, so a condition in t takes the right side.
INSIDE = 1e-10
# A segment that is shorter than this share of the horizon has shrunk to nothing.
PINNED = 1e-5
# How far a path inequality is widened, relative to its size.
ROOM = 1e-9


@dataclass
class Segment:
    phase: Phase
    start: Any  # a number, or a parameter's name
    end: Any
    share: float  # of the guessed horizon
    states: Array | None = None  # at the nodes and midpoints, from the last solve
    controls: Array | None = None


class Program:
    """Collects the variables, each divided by its size, with the cost and the constraints."""

    def __init__(self) -> None:
        self.cost: Any = ca.MX(0)
        self.parts: dict[str, list[Any]] = defaultdict(list)

    def variables(self, start: Array, lower: Array, upper: Array, sizes: Array) -> Any:
        symbols = ca.MX.sym("v", *start.shape)
        self.parts["x"].append(ca.vec(symbols))
        for key, values in ("x0", start), ("lbx", lower[:, None]), ("ubx", upper[:, None]):
            scaled = np.broadcast_to(values, start.shape) / sizes[:, None]
            self.parts[key].append(scaled.ravel("F"))
        return symbols * ca.DM(np.broadcast_to(sizes[:, None], start.shape))

    def require(self, residuals: Any, equal: bool = True) -> None:
        self.parts["g"].append(ca.vec(residuals))
        self.parts["lbg"].append(np.full(residuals.numel(), 0 if equal else -np.inf))

    def at_start(self, value: Any) -> float:
        function = ca.Function("at_start", [ca.vertcat(*self.parts["x"])], [value])
        return float(function(np.concatenate(self.parts["x0"])))

    def solve(self, options: dict[str, Any], wanted: list[Any]) -> tuple[list[Array], Any]:
        x, rows = ca.vertcat(*self.parts["x"]), ca.vertcat(*self.parts["g"])
        solver = ca.nlpsol("solver", "ipopt", {"x": x, "f": self.cost, "g": rows}, options)
        numbers = {key: np.concatenate(self.parts[key]) for key in ("x0", "lbx", "ubx", "lbg")}
        values = ca.Function("wanted", [x], wanted).call([solver(**numbers, ubg=0)["x"]])
        return [value.full() for value in values], solver.stats()


class PhasedProblem:
    def __init__(self, request: dict[str, Any]) -> None:
        self.form = request["normal_form"]
        library = functions_with(request["problem"].get("tables", []))
        self.phases = [Phase(data, *library) for data in self.form["phases"]]
        self.first = first = self.phases[0]
        guesses = np.array([guess or 0 for guess in first.parameters.guesses], float)
        self.parameters = first.parameters.inside(guesses)
        self.readings = defaultdict(list)
        for reading in self.form["readings"]:
            self.readings[reading["t"]].append(reading)
        self.inner = {inner["t"]: i for i, inner in enumerate(first.data["inner_times"])}
        ends = (first.data["time"]["initial"], self.phases[-1].data["time"]["final"])
        self.horizon = [float(self.time(end, self.parameters)) for end in ends]
        self.segments = [segment for phase in self.phases for segment in self.cut(phase)]

    def time(self, end: Any, parameters: Any) -> Any:
        return parameters[self.first.parameters.names.index(end)] if isinstance(end, str) else end

    def cut(self, phase: Phase) -> list[Segment]:
        ends = [phase.data["time"][key] for key in ("initial", "final")]
        start, end = (self.time(one, self.parameters) for one in ends)
        free = any(isinstance(one, str) for one in ends)
        # A cut would pin a free end to one side of it, which only a jump is worth.
        fixed = {b["t"] for b in phase.data["breakpoints"] if b["order"] == 0 or not free}
        inside = sorted(t for t in fixed | {*self.readings, *self.inner} if start <= t <= end)
        length = self.horizon[1] - self.horizon[0]
        return [
            Segment(
                phase, a, b, np.diff([self.time(t, self.parameters) for t in (a, b)])[0] / length
            )
            for a, b in pairwise(list(dict.fromkeys([ends[0], *inside])) + ends[1:])
            if a != b or a == ends[0]
        ]

    def start_of(self, segment: Segment, shares: Array) -> tuple[Array, Array]:
        """The last answer on a new mesh, or else the guess."""
        if segment.states is not None and segment.controls is not None:
            old = np.linspace(0, 1, segment.states.shape[1])
            states, controls = (
                np.array([np.interp(shares, old, row) for row in rows]).reshape(-1, len(shares))
                for rows in (segment.states, segment.controls)
            )
            return states, controls
        start, end = (self.time(one, self.parameters) for one in (segment.start, segment.end))
        times = start + shares * (end - start)
        last = self.phases[-1].states.final
        given = [state["initial"] for state in self.first.data["states"]]
        first = np.array([np.nan if isinstance(one, str) else one for one in given], float)
        first = np.where(np.isnan(first), np.nan_to_num(last), first)
        along = np.interp(times, self.horizon, [0, 1])
        straight = first[:, None] + np.nan_to_num(last - first)[:, None] * along
        # An integral that is guessed to be 0 would spoil a quotient.
        straight[self.form["own_states"] :] = 1
        return segment.phase.guess(times, self.parameters, straight)

    def collocate(self, program: Program, phase: Phase, point: list[Any], step: Any) -> Any:
        """The columns of `point` are nodes and midpoints in turn. Returns estimates of errors."""
        t, x, u, p = point
        count, n = t.numel(), phase.states.count
        rates = phase.rates.map(count)(*point)
        first, middle, last = rates[:, :-2:2], rates[:, 1::2], rates[:, 2::2]
        gain = step / 6 * (first + 4 * middle + last)
        before, after = x[:, :-2:2], x[:, 2::2]
        sizes = ca.repmat(self.sizes[0], 1, count // 2)
        program.cost += ca.sum2(gain[n, :])
        program.require((before + gain[:n, :] - after) / sizes)
        program.require(
            ((before + after) / 2 + step / 8 * (first - last)[:n, :] - x[:, 1::2]) / sizes
        )
        for i in np.flatnonzero(~phase.algebraic & (phase.controls.lower < phase.controls.upper)):
            program.require((u[i, :-2:2] + u[i, 2::2] - 2 * u[i, 1::2]) / self.sizes[1][i])
        program.require(phase.equations.map(count)(*point))
        # A start that is fixed on a limit would leave an interior-point method no room.
        program.require(phase.inequalities.map(count)(*point) - ROOM, False)
        equalities = phase.equalities.map(count)(t, x, u, p)
        program.require(equalities[:, ::2])

        def rates_between(part: float, states: Any) -> Any:
            time, controls = ((1 - part) * v[:, :-1] + part * v[:, 1:] for v in (t, u))
            return phase.rates.map(count - 1)(time, states, controls, p)[:n, :]

        drift = x[:, :-1] + runge_kutta(rates_between, x[:, :-1], step / 2) - x[:, 1:]
        return ca.sum2(ca.fabs(drift[:, ::2] + drift[:, 1::2]) / sizes), equalities[:, 1::2]

    def terms(self, program: Program, phase: Phase, point: list[Any], cost: str, rows: Any) -> None:
        program.cost += phase.function([phase.sign * phase.value(cost)])(*point)
        for equal in True, False:
            program.require(phase.residuals(rows, equal)(*point), equal)

    def jumped(self, phase: Phase, jump: list[str], point: list[Any]) -> list[Any]:
        after = phase.function([phase.value(text) for text in jump])(*point) if jump else point[1]
        return [point[0], after, *point[2:]]

    def visit(self, program: Program, phase: Phase, time: Any, point: list[Any]) -> list[Any]:
        """Adds the readings and the terms of a fixed time, unless they have been added."""
        if time in self.visited:
            return point
        self.visited.add(time)
        for reading in self.readings.get(time, []):
            misfit = phase.measured(*point)[reading["measured"]] - reading["value"]
            program.cost += reading["weight"] * misfit**2
        if time not in self.inner:
            return point
        inner = phase.data["inner_times"][self.inner[time]]
        self.terms(program, phase, point, inner["cost"], inner["constraints"])
        return self.jumped(phase, inner["jump"], point)

    def solve(
        self, steps: int, doublings: int, options: dict[str, Any]
    ) -> tuple[float, float, Any]:
        """Returns the minimised cost, an estimate of the constraint error, and statistics."""
        program, first = Program(), self.first
        counts = [max(1, round(steps * segment.share)) << doublings for segment in self.segments]
        meshes = [np.linspace(0, 1, 2 * count + 1) for count in counts]
        starts = [self.start_of(*pair) for pair in zip(self.segments, meshes, strict=True)]
        self.sizes = [
            np.maximum(group.scale, np.abs(np.hstack(rows)).max(axis=1))
            for group, rows in zip(
                (first.states, first.controls), zip(*starts, strict=True), strict=True
            )
        ]
        self.visited: set[Any] = set()
        own, sizes = first.parameters, np.maximum(first.parameters.scale, np.abs(self.parameters))
        p = program.variables(self.parameters[:, None], own.lower, own.upper, sizes)
        wanted, drift, misses, point = [], ca.MX(0), [], None
        for i, (segment, shares, start) in enumerate(
            zip(self.segments, meshes, starts, strict=True)
        ):
            phase, data = segment.phase, segment.phase.data
            a, b = self.time(segment.start, p), self.time(segment.end, p)
            if isinstance(segment.start, str) or isinstance(segment.end, str):
                program.require(a - b, False)
            x = program.variables(start[0], phase.states.lower, phase.states.upper, self.sizes[0])
            u = program.variables(
                start[1], phase.controls.lower, phase.controls.upper, self.sizes[1]
            )
            t = a + (b - a) * ca.MX(ca.DM(np.clip(shares, INSIDE, 1 - INSIDE)).T)
            more, missed = self.collocate(program, phase, [t, x, u, p], (b - a) / counts[i])
            drift += more
            misses.append(ca.vec(missed))
            if point is None:
                free = np.full(first.states.count, np.inf)
                self.origin = program.variables(start[0][:, :1], -free, free, self.sizes[0])
                point = [a, self.origin, u[:, 0], p]
                rows = data["constraints"].get("initial", []) + phase.end_values("initial")
                self.terms(program, phase, point, data["initial_cost"], rows)
                point = self.visit(program, phase, segment.start, point)
            if i == 0 or self.segments[i - 1].phase is not phase:
                point = self.jumped(phase, data["jump"], point)
            program.require((x[:, 0] - point[1]) / self.sizes[0])
            point = self.visit(program, phase, segment.end, [b, x[:, -1], u[:, -1], p])
            if i + 1 == len(self.segments) or self.segments[i + 1].phase is not phase:
                rows = data["constraints"]["terminal"] + phase.end_values("final")
                self.terms(program, phase, point, data["cost"]["terminal"], rows)
            wanted += [x, u]

        cost = program.cost
        # Unless the cost grows with the steps, a tolerance on each node means less on a finer mesh.
        size = max(first.data["cost"]["scale"], abs(program.at_start(cost)))
        # On the first mesh, a light cost lets Ipopt look for a feasible point.
        program.cost = cost * (steps << doublings if doublings else 1) / size
        error = ca.norm_inf(ca.vertcat(drift, *misses))
        values, stats = program.solve(options, [p, self.origin, cost, error, *wanted])
        self.parameters, self.origin = values[0].ravel(), values[1].ravel()
        for segment, x, u in zip(self.segments, values[4::2], values[5::2], strict=True):
            segment.states, segment.controls = x, u
        return values[2].item(), values[3].item(), stats

    def pinned_end(self) -> str | None:
        """A free end of a phase that has run into a cut, and might do better beyond it."""
        for segment in self.segments:
            ends = segment.start, segment.end
            free = [one for one in ends if isinstance(one, str)]
            length = np.ptp([self.time(one, self.parameters) for one in ends])
            is_cut = not set(ends) <= set(segment.phase.data["time"].values())
            if free and is_cut and length < PINNED * np.ptp(self.horizon):
                return free[0]
        return None

    def write(self, path: Path) -> None:
        """Writes the nodes, without the states that the normal form added."""
        first, own = self.first, self.form["own_states"]
        with path.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            names = first.states.names[:own] + first.controls.names + first.parameters.names
            writer.writerow(["t", *names])
            for segment in self.segments:
                assert segment.states is not None and segment.controls is not None
                a, b = (self.time(one, self.parameters) for one in (segment.start, segment.end))
                times = np.linspace(a, max(a, b), segment.states.shape[1])
                constants = np.outer(self.parameters, np.ones_like(times))
                rows = np.vstack([times, segment.states[:own], segment.controls, constants]).T[::2]
                if segment is self.segments[0] and first.data["jump"]:
                    writer.writerow([a, *self.origin[:own], *rows[0, 1 + own :]])
                writer.writerows(rows.tolist())
