"""An external solver for ocbench: single shooting, optimised by SciPy's SLSQP."""

import time

import numpy as np
from problem import NUMPY, Array, Problem, Trajectory
from protocol import Answer, argument_parser, serve
from scipy.optimize import Bounds, minimize
from simulation import Simulation

MOST_STEPS = 400  # SLSQP is dense, so its work grows with the cube of this
DIFFERENCE = 1e-6
MOST_SIMULATIONS = 300  # on one mesh; SLSQP can search for ever where nothing is feasible
STATUSES = {0: "converged", 4: "infeasible", 9: "iteration-limit"}


class Shooting:
    """The unknowns are the controls at the nodes, the parameters and the free initial states."""

    def __init__(self, problem: Problem, start: Trajectory) -> None:
        self.problem, self.nodes = problem, start.steps + 1
        self.free = np.isnan(problem.states.initial)
        self.state_sizes, control_sizes, parameter_sizes = problem.sizes(start)
        # In these units the cost's curvature, which SLSQP starts by taking as 1, has no mesh in it.
        self.units = self.join(self.state_sizes, control_sizes * self.nodes**0.5, parameter_sizes)
        groups = (problem.states, problem.controls, problem.parameters)
        self.bounds = Bounds(
            self.join(*(group.lower for group in groups)) / self.units,
            self.join(*(group.upper for group in groups)) / self.units,
        )
        self.start = self.join(start.states[:, 0], start.controls, start.parameters) / self.units
        self.last: tuple[bytes | None, list[Array]] = (None, [])
        self.simulations = 0

    def join(self, states: Array, controls: Array, parameters: Array) -> Array:
        rows = np.repeat(controls, self.nodes) if controls.ndim == 1 else controls.ravel()
        return np.concatenate([rows, parameters, states[self.free]])

    def split(self, sets: Array) -> tuple[Array, Array, Array]:
        ends = np.cumsum([self.problem.controls.count * self.nodes, self.problem.parameters.count])
        controls, parameters, free = np.split(sets * self.units[:, None], ends)
        start = np.repeat(self.problem.states.initial[:, None], sets.shape[1], axis=1)
        start[self.free] = free
        shape = (self.problem.controls.count, self.nodes, sets.shape[1])
        return start, controls.reshape(shape), parameters

    def functions(self, sets: Array) -> list[Array]:
        """The cost, what must be zero, and what must be at least zero: a column for each set."""
        problem, states, count = self.problem, self.problem.states, sets.shape[1]
        run = Simulation(problem, *self.split(sets))
        zero, positive = [np.empty((0, count))], [np.empty((0, count))]
        for i, x in enumerate(run.states):
            if not np.isnan(states.final[i]):
                zero.append((x[-1:] - states.final[i]) / self.state_sizes[i])
            movable = x[0 if self.free[i] else 1 : None if np.isnan(states.final[i]) else -1]
            for sign, bound in ((1, states.lower[i]), (-1, states.upper[i])):
                if np.isfinite(bound):
                    positive.append(sign * (movable - bound) / self.state_sizes[i])
        places = ((problem.path, run.along, self.nodes), (problem.terminal, run.at_end, 1))
        for relations, names, rows in places:
            for relation in relations:
                slack = np.broadcast_to(-relation.residual(names, NUMPY), (rows, count))
                (zero if relation.equality else positive).append(slack)
        return [run.cost[None], np.vstack(zero), np.vstack(positive)]

    def around(self, unknowns: Array, which: int) -> Array:
        """One of the functions at a point and then at its neighbours, all from one simulation."""
        if self.last[0] != unknowns.tobytes():
            moves = DIFFERENCE * np.eye(len(unknowns))
            sets = unknowns[:, None] + np.hstack([np.zeros((len(unknowns), 1)), moves, -moves])
            self.last = (unknowns.tobytes(), self.functions(sets))
            self.simulations += 1
        return self.last[1][which]

    def value(self, unknowns: Array, which: int) -> Array:
        return self.around(unknowns, which)[:, 0].copy()

    def slopes(self, unknowns: Array, which: int) -> Array:
        values = self.around(unknowns, which)
        here, ahead, behind = np.split(values, [1, 1 + len(unknowns)], axis=1)
        # On the edge of a function's domain, only one side has a difference.
        sides = np.array([ahead - here, here - behind]) / DIFFERENCE
        return np.array(np.nan_to_num(np.nanmean(sides, axis=0)))


class Stop(Exception):
    """Leaves SLSQP, with a status and a message."""


def optimise(shooting: Shooting, tolerance: float, iterates: list[Array]) -> tuple[str, str]:
    """Adds to the iterates, and returns a status and a message."""
    first_cost = shooting.value(iterates[0], 0)[0]
    if not np.isfinite(first_cost):
        return "non-finite", "the simulation of the guess is not finite"
    if len(iterates[0]) == 0:
        return "converged", ""

    def keep(unknowns: Array) -> None:
        iterates.append(unknowns.copy())
        if len(iterates) > 4 and np.ptp(iterates[-4:], axis=0).max() < 1e-9:
            raise Stop("stalled", "SLSQP no longer moves; the constraints may be impossible")
        if shooting.simulations > MOST_SIMULATIONS:
            raise Stop("iteration-limit", f"not solved in {MOST_SIMULATIONS} simulations")

    unit = max(shooting.problem.cost_scale, abs(first_cost))
    try:
        result = minimize(
            lambda z: shooting.value(z, 0)[0] / unit,
            iterates[0],
            jac=lambda z: shooting.slopes(z, 0)[0] / unit,
            method="SLSQP",
            bounds=shooting.bounds,
            constraints=[
                {"type": kind, "fun": shooting.value, "jac": shooting.slopes, "args": (which,)}
                for which, kind in ((1, "eq"), (2, "ineq"))
                if len(shooting.value(iterates[0], which)) > 0
            ],
            callback=keep,
            options={"ftol": 1e-3 * tolerance, "maxiter": MOST_SIMULATIONS},
        )
    except Stop as stop:
        return stop.args[0], stop.args[1]
    iterates[-1] = result.x
    return STATUSES.get(result.status, "stalled"), f"SLSQP: {result.message}"


def solve(problem: Problem, start: Trajectory, tolerance: float) -> Answer:
    began = time.perf_counter()
    shooting = Shooting(problem, start)
    iterates = [shooting.start]
    status, message = optimise(shooting, tolerance, iterates)
    first, controls, parameters = shooting.split(iterates[-1][:, None])
    run = Simulation(problem, first, controls, parameters)
    trajectory = Trajectory(run.states[..., 0], controls[..., 0], parameters[:, 0])
    seconds = time.perf_counter() - began
    return Answer(trajectory, run.cost[0], status, message, len(iterates) - 1, seconds)


if __name__ == "__main__":
    serve(argument_parser(__doc__).parse_args(), solve, MOST_STEPS)
