"""What every external solver does: read the request, refine the mesh, and write the answer."""

import argparse
import csv
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from problem import Problem, Trajectory
from simulation import replay

FIRST_STEPS = 25


@dataclass
class Answer:
    trajectory: Trajectory
    cost: float  # minimised
    status: str
    message: str
    iterations: int
    seconds: float


# Solves a problem to a tolerance, from a starting trajectory and on its mesh.
Method = Callable[[Problem, Trajectory, float], Answer]


def argument_parser(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("request", type=Path, help="the JSON file that ocbench writes")
    parser.add_argument("trajectory", type=Path, help="the CSV file to write")
    return parser


def refine(problem: Problem, method: Method, tolerance: float, most_steps: int) -> Answer:
    """Doubles the steps until the cost has settled and the answer replays."""
    start, last_cost, iterations, seconds = problem.guess(FIRST_STEPS), math.inf, 0, 0.0
    while True:
        answer = method(problem, start, tolerance)
        answer.iterations = iterations = iterations + answer.iterations
        answer.seconds = seconds = seconds + answer.seconds
        steps = answer.trajectory.steps
        if answer.status != "converged":
            if steps > FIRST_STEPS:
                return answer
            start = problem.guess(2 * steps)  # the first mesh may be too coarse to have a solution
            continue
        cost, error = replay(problem, answer.trajectory)
        change = abs(cost - last_cost) / max(problem.cost_scale, abs(cost))
        if error <= tolerance / 2 and change <= tolerance:
            return answer
        if 2 * steps > most_steps:
            answer.status = "iteration-limit"
            answer.message = (
                f"on {steps} steps the cost still changes by {change:.1e}, "
                f"and the constraints are missed by {error:.1e}"
            )
            return answer
        start, last_cost = answer.trajectory.on_mesh(2 * steps), cost


def write_trajectory(problem: Problem, answer: Trajectory, path: Path) -> None:
    times = problem.start + np.linspace(0, problem.duration(answer.parameters), answer.steps + 1)
    constants = np.outer(answer.parameters, np.ones_like(times))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        groups = (problem.states, problem.controls, problem.parameters)
        writer.writerow(["t", *(name for group in groups for name in group.names)])
        writer.writerows(np.vstack([times, answer.states, answer.controls, constants]).T.tolist())


def serve(arguments: argparse.Namespace, method: Method, most_steps: int) -> None:
    request = json.loads(arguments.request.read_text(encoding="utf-8"))
    problem = Problem(request["problem"])
    with np.errstate(all="ignore"):
        if request["steps"] is None:
            answer = refine(problem, method, request["tol"], most_steps)
        else:
            answer = method(problem, problem.guess(request["steps"]), request["tol"])
        write_trajectory(problem, answer.trajectory, arguments.trajectory)
    claim(
        answer.status, answer.message, answer.iterations, problem.sign * answer.cost, answer.seconds
    )


def claim(status: str, message: str, iterations: int, cost: float, seconds: float) -> None:
    claims = {
        "status": status,
        "message": "" if status == "converged" else message,
        "iterations": iterations,
        "claimed_cost": cost if math.isfinite(cost) else None,
        "seconds": seconds,
    }
    print("\n" + json.dumps(claims))
