"""Integrates a problem with NumPy, for many sets of controls at once."""

from collections.abc import Callable
from typing import Any

import numpy as np
from problem import NUMPY, Array, Problem, Trajectory


def runge_kutta(rates: Callable[[float, Any], Any], x: Any, length: float) -> Any:
    """The change over one classical step. `rates` takes the part of the step that has passed."""
    first = rates(0, x)
    second = rates(0.5, x + length / 2 * first)
    third = rates(0.5, x + length / 2 * second)
    return length / 6 * (first + 2 * (second + third) + rates(1, x + length * third))


class Simulation:
    """Arrays run over the variables, then the nodes if they have any, and last the sets."""

    def __init__(self, problem: Problem, start: Array, controls: Array, parameters: Array) -> None:
        steps, sets = controls.shape[1] - 1, start.shape[1]
        values = np.zeros((problem.states.count + 1, steps + 1, sets))  # the last row is the cost
        values[:-1, 0] = start
        for k in range(steps):

            def rates(part: float, x: Array, k: int = k) -> Array:
                u = (1 - part) * controls[:, k] + part * controls[:, k + 1]
                result = np.empty_like(x)
                for i, rate in enumerate(
                    problem.rates((k + part) / steps, x, u, parameters, NUMPY)
                ):
                    result[i] = rate
                return result

            values[:, k + 1] = values[:, k] + runge_kutta(rates, values[:, k], 1 / steps)
        self.states = values[:-1]
        shares = np.linspace(0, 1, steps + 1)[:, None]
        self.along = problem.names(shares, self.states, controls, parameters, NUMPY)
        self.at_end = problem.names(1.0, self.states[:, -1], controls[:, -1], parameters, NUMPY)
        self.cost = values[-1, -1] + problem.sign * problem.terminal_cost(self.at_end, NUMPY)


def replay(problem: Problem, answer: Trajectory, substeps: int = 4) -> tuple[float, float]:
    """The minimised cost and the scaled constraint error of an answer, on a finer mesh."""
    fine = answer.on_mesh(substeps * answer.steps)
    run = Simulation(
        problem, fine.states[:, :1], fine.controls[..., None], fine.parameters[..., None]
    )
    x, states = run.states[..., 0].T, problem.states
    sizes = problem.sizes(answer)[0]
    errors = [
        np.abs(x[::substeps] - answer.states.T) / sizes,
        np.maximum(states.lower - x, x - states.upper) / sizes,
        np.nan_to_num(np.abs(x[-1] - states.final)) / sizes,
    ]
    for relations, names in ((problem.path, run.along), (problem.terminal, run.at_end)):
        for relation in relations:
            left, right = relation.left(names, NUMPY), relation.right(names, NUMPY)
            miss = np.abs(left - right) if relation.equality else left - right
            errors.append(miss / np.maximum(1, np.maximum(np.abs(left), np.abs(right))))
    return float(run.cost[0]), float(np.max([np.max(error) for error in errors]))
