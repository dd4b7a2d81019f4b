"""An external solver for ocbench: fatrop or Ipopt, through CasADi (pip install casadi).

The seconds that it claims are the solver's alone, without Python, set-up or compilation.
"""

# ocbench-takes: free-initial-time initial-constraints coupled-ends inner-times integrals
# ocbench-takes: tables conditions special-functions measurements algebraics phases

import argparse
import json
import math
import statistics
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from casadi_phases import PhasedProblem
from casadi_program import nlp_solver
from casadi_transcription import Transcription
from problem import Problem, Trajectory
from protocol import FIRST_STEPS, Answer, argument_parser, claim, serve

MOST_STEPS = 6400
MOST_ITERATIONS = 1000
IPOPT_STATUSES = {
    "Infeasible_Problem_Detected": "infeasible",
    "Maximum_Iterations_Exceeded": "iteration-limit",
    "Invalid_Number_Detected": "non-finite",
}


def ipopt_options(form: Transcription) -> dict[str, Any]:
    options = {"sb": "yes", "mumps_pivot_order": 6, "mumps_mem_percent": 50}
    options |= {"min_refinement_steps": 0, "bound_relax_factor": 0}
    if form.is_linear_quadratic():
        options |= dict.fromkeys(["jac_c_constant", "jac_d_constant", "hessian_constant"], "yes")
        options["mehrotra_algorithm"] = "yes"
    return options


def solve_seconds(stats: dict[str, Any], without_model: bool) -> float:
    # fatrop's own clock leaves out the time that CasADi takes to set it up, but is 0 on failure.
    clocks = stats.get("fatrop") or {}
    if clocks.get("time_total"):
        total = clocks["time_total"]
        model = sum(clocks[f"eval_{part}_time"] for part in ("cv", "grad", "hess", "jac", "obj"))
    else:
        total = stats["t_wall_total"]
        model = sum(value for key, value in stats.items() if key.startswith("t_wall_nlp_"))
    return float(total - model if without_model else total)


def solve(
    arguments: argparse.Namespace, problem: Problem, start: Trajectory, tolerance: float
) -> Answer:
    name, staged = arguments.solver, arguments.solver == "fatrop"
    # Unless the cost grows with the steps, a tolerance on each node means less on a finer mesh.
    weight = (arguments.cost_weight or start.steps) / problem.cost_scale
    scheme = arguments.scheme or ("runge-kutta" if staged else "hermite-simpson")
    form = Transcription(problem, start, scheme, staged, weight)
    own = {"print_level": 0, "max_iter": MOST_ITERATIONS, "tol": tolerance / 10}
    own |= ({} if staged else ipopt_options(form)) | dict(arguments.set)
    options = {name: own, "equality": form.equalities, "print_time": False, "record_time": True}
    options |= {"show_eval_warnings": False} | (form.stages() if staged else {})
    solver = nlp_solver(form.blocks, name, options, arguments.compile)

    times = []
    for _ in range(1 + arguments.repeat):
        lower = np.where(form.equalities, 0, -np.inf)
        result = solver(x0=form.start, lbx=form.lower, ubx=form.upper, lbg=lower, ubg=0)
        stats = solver.stats()
        times.append(solve_seconds(stats, arguments.without_model))
        if not stats["success"]:
            break
    ending = stats["return_status"]
    return Answer(
        form.trajectory(result["x"].full().ravel()),
        float(result["f"]) / weight,
        "converged" if stats["success"] else IPOPT_STATUSES.get(ending, "stalled"),
        f"{name} ended with the status {ending}",
        stats["iter_count"],
        statistics.median(times[1:] or times),
    )


def serve_normal_form(arguments: argparse.Namespace, request: dict[str, Any]) -> None:
    """Doubles the steps until the cost has settled and the errors are small."""
    if arguments.solver != "ipopt" or arguments.scheme == "runge-kutta" or arguments.compile:
        message = "a problem with a normal form needs Ipopt and Hermite-Simpson, uncompiled"
        return claim("unsupported", message, 0, math.nan, 0)
    problem, tolerance, steps = PhasedProblem(request), request["tol"], request["steps"]
    own = {"print_level": 0, "max_iter": MOST_ITERATIONS, "tol": tolerance / 1e3, "sb": "yes"}
    own |= {"bound_relax_factor": 0} | dict(arguments.set)
    options = {"ipopt": own, "print_time": False, "record_time": True, "show_eval_warnings": False}
    last_cost, iterations, seconds = math.inf, 0, 0.0
    status, message = "iteration-limit", f"the answer has not settled on {MOST_STEPS} steps"
    for doublings in range((MOST_STEPS // FIRST_STEPS).bit_length()):
        cost, error, stats = problem.solve(steps or FIRST_STEPS, doublings, options)
        iterations += stats["iter_count"]
        seconds += solve_seconds(stats, arguments.without_model)
        if not stats["success"] and (steps or doublings > 0):
            status = IPOPT_STATUSES.get(stats["return_status"], "stalled")
            message = f"ipopt ended with the status {stats['return_status']}"
            break
        change = abs(cost - last_cost) / max(request["problem"]["cost"]["scale"], abs(cost))
        if steps or max(change, error) <= tolerance / 2:
            status = "converged"
            break
        last_cost = cost
        # From here on the start is nearly the answer, and a large barrier would push it away.
        own.setdefault("mu_init", 1e-4)
    if status == "converged" and (pinned := problem.pinned_end()):
        status, message = (
            "stalled",
            f"{pinned} has run into a fixed time; guess it on the other side",
        )
    problem.write(arguments.trajectory)
    return claim(status, message, iterations, problem.first.sign * cost, seconds)


def setting(text: str) -> tuple[str, Any]:
    key, value = text.split("=", 1)
    try:
        return key, json.loads(value)
    except ValueError:
        return key, value


def main() -> None:
    parser = argument_parser(__doc__)
    add = parser.add_argument
    add("--solver", choices=["fatrop", "ipopt"], default="ipopt")
    add("--scheme", choices=["hermite-simpson", "runge-kutta"], help="fatrop takes only the second")
    add("--compile", type=Path, metavar="FOLDER", help="compile the functions, and keep them there")
    add("--repeat", type=int, default=0, metavar="R", help="claim the median time of R warm solves")
    add("--without-model", action="store_true", help="claim no time for evaluating the functions")
    add("--cost-weight", type=float, help="a factor of the cost; the default is the steps")
    add("--set", type=setting, action="append", default=[], metavar="KEY=VALUE", help="an option")
    arguments = parser.parse_args()
    if arguments.solver == "fatrop" and arguments.scheme == "hermite-simpson":
        parser.error("fatrop needs an explicit scheme: runge-kutta")
    request = json.loads(arguments.request.read_text(encoding="utf-8"))
    if "normal_form" in request:
        serve_normal_form(arguments, request)
    else:
        serve(arguments, partial(solve, arguments), MOST_STEPS)


if __name__ == "__main__":
    main()
