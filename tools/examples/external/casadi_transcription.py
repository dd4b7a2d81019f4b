"""Two transcriptions of order four, with controls that are linear on each interval."""

from typing import Any

import casadi as ca
import numpy as np
from casadi_program import Block
from formulas import functions_of
from problem import Array, Problem, Relation, Trajectory
from simulation import runge_kutta

CASADI = functions_of(ca)


class Transcription:
    """Variables are divided by their sizes, and come node by node: states, controls, parameters.

    The `staged` form is the one that fatrop needs, in which a stage gives the next one explicitly.
    Each node then has a copy of the parameters, and the change of the controls as its own input.
    """

    def __init__(
        self, problem: Problem, start: Trajectory, scheme: str, staged: bool, weight: float
    ) -> None:
        self.problem, self.steps, self.staged, self.weight = problem, start.steps, staged, weight
        self.n, self.m, q = problem.states.count, problem.controls.count, problem.parameters.count
        self.sizes = np.concatenate(problem.sizes(start))
        width = self.n + self.m
        stride = width + q + self.m if staged else width
        # Where each node's variables are in the program: a column for each node.
        self.nodes = np.arange(width + q)[:, None] + stride * np.arange(self.steps + 1)
        if not staged:
            self.nodes[width:] = self.nodes[width:, -1:]
        self.changes = self.nodes[-1, :-1] + 1 + np.arange(self.m if staged else 0)[:, None]
        self.equalities: list[bool] = []
        self.blocks = [self.intervals(scheme), self.end()]

        parameters = np.outer(start.parameters, np.ones(self.steps + 1))
        self.start = self.spread(np.vstack([start.states, start.controls, parameters]), 0)
        if staged:
            self.start[self.changes] = np.diff(self.start[self.nodes[self.n : width]])
        self.lower = self.spread(self.bounds("lower", -np.inf), -np.inf)
        self.upper = self.spread(self.bounds("upper", np.inf), np.inf)

    def spread(self, values: Array, elsewhere: float) -> Array:
        result = np.full(self.nodes.max() + 1, elsewhere, float)
        result[self.nodes] = values / self.sizes[:, None]
        return result

    def bounds(self, side: str, absent: float) -> Array:
        states = self.problem.states
        groups = (states, self.problem.controls, self.problem.parameters)
        limits = np.concatenate([getattr(group, side) for group in groups])
        result: Array = np.repeat(limits[:, None], self.steps + 1, axis=1)
        for node, fixed in ((0, states.initial), (-1, states.final)):
            result[: self.n, node] = np.where(np.isnan(fixed), limits[: self.n], fixed)
        if self.staged:
            result[self.n + self.m :, 1:] = absent  # the first copy stands for all
        return result

    def split(self, node: Any) -> list[Any]:
        return list(ca.vertsplit(node * self.sizes, [0, self.n, self.n + self.m, len(self.sizes)]))

    def rates(self, share: Any, x: Any, u: Any, p: Any) -> Any:
        return ca.vertcat(*self.problem.rates(share, x, u, p, CASADI))

    def block(
        self, z: Any, share: Any, cost: Any, rows: list[tuple[Any, bool]], *places: Any
    ) -> Block:
        self.equalities += [is_zero for _, is_zero in rows] * len(places[1])
        stacked = ca.vertcat(ca.SX(0, 1), *(row for row, _ in rows))
        return Block(z, share, self.weight * ca.SX(cost), stacked, *places)

    def relations(self, relations: list[Relation], share: Any, node: Any) -> list[tuple[Any, bool]]:
        x, u, p = self.split(node)
        names = self.problem.names(share, x, u, p, CASADI)
        return [(relation.residual(names, CASADI), relation.equality) for relation in relations]

    def intervals(self, scheme: str) -> Block:
        n, width, h = self.n, self.n + self.m, 1 / self.steps
        own = len(self.sizes) if self.staged else width
        node, share = ca.SX.sym("node", len(self.sizes)), ca.SX.sym("share")
        following, change = ca.SX.sym("next", own), ca.SX.sym("change", len(self.changes))
        x, u, p = self.split(node)
        next_x, next_u, _ = self.split(ca.vertcat(following, node[own:, 0]))
        if self.staged:
            next_u = u + change * self.sizes[n:width]

        def rates(part: float, at: Any) -> Any:
            return self.rates(share + part * h, at, (1 - part) * u + part * next_u, p)

        if scheme == "runge-kutta":
            gain = runge_kutta(rates, ca.vertcat(x, 0), h)
        else:
            first, last = rates(0, x), rates(1, next_x)
            middle = rates(0.5, (x + next_x) / 2 + h / 8 * (first - last)[:n])
            gain = h / 6 * (first + 4 * middle + last)
        reached = node[:n] + gain[:n] / self.sizes[:n]
        if self.staged:
            reached = ca.vertcat(reached, node[n:width, 0] + change, node[width:, 0])
        rows = [(following[i] - reached[i], True) for i in range(reached.numel())]
        rows += self.relations(self.problem.path, share, node)
        columns = np.vstack([self.nodes[:, :-1], self.changes, self.nodes[:own, 1:]])
        z = ca.vertcat(node, change, following)
        return self.block(z, share, gain[n], rows, columns, h * np.arange(self.steps))

    def end(self) -> Block:
        problem = self.problem
        node, share = ca.SX.sym("node", len(self.sizes)), ca.SX.sym("share")
        x, u, p = self.split(node)
        cost = problem.sign * problem.terminal_cost(problem.names(share, x, u, p, CASADI), CASADI)
        rows = self.relations(problem.path + problem.terminal, share, node)
        return self.block(node, share, cost, rows, self.nodes[:, -1:], np.ones(1))

    def trajectory(self, variables: Array) -> Trajectory:
        values = variables[self.nodes] * self.sizes[:, None]
        states, controls, parameters = np.split(values, [self.n, self.n + self.m])
        return Trajectory(states, controls, parameters[:, 0])

    def is_linear_quadratic(self) -> bool:
        return all(
            ca.is_linear(block.rows, block.variables)
            and ca.is_quadratic(block.cost, block.variables)
            for block in self.blocks
        )

    def stages(self) -> dict[str, Any]:
        """The sizes of the staged form, as CasADi's options for fatrop."""
        path = len(self.problem.path)
        return {
            "structure_detection": "manual",
            "N": self.steps,
            "nx": [len(self.sizes)] * (self.steps + 1),
            "nu": [self.m] * self.steps + [0],
            "ng": [path] * self.steps + [path + len(self.problem.terminal)],
        }
