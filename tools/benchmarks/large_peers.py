"""The best peer that we know for each problem in large/. Each returns processor seconds and a cost.

The models are written out again here, in the form that suits the peer. The costs show that they
are the same problems.
"""

import csv
import time
from pathlib import Path

import casadi as ca
import numpy as np
import scipy.linalg
import scipy.optimize
import scipy.sparse as sparse

PRICES = Path(__file__).resolve().parent / "large/prices.csv"


def hpipm(states: int, steps: int, repeat: int) -> tuple[float, float]:
    """HPIPM on the exact discrete model of the masses, with held controls."""
    masses, controls = states // 2, states // 8
    size = states + controls
    flow = np.zeros((size, size))
    flow[:masses, masses:states] = np.eye(masses)
    flow[masses:states, :masses] = np.eye(masses, k=1) - 2 * np.eye(masses) + np.eye(masses, k=-1)
    flow[masses + 4 * np.arange(controls), states + np.arange(controls)] = 1
    # Van Loan, Computing integrals involving the matrix exponential.
    both = scipy.linalg.expm(10 / steps * np.block([[-flow.T, np.eye(size)], [0 * flow, flow]]))
    transition = both[size:, size:]
    weights = transition.T @ both[:size, size:]
    hessian = ca.diagcat(*[ca.DM((weights + weights.T) / 2)] * steps, ca.DM(states, states))
    stages = ca.diagcat(*[ca.DM(transition[:states])] * steps)
    shift = sparse.kron(sparse.eye(steps), sparse.eye(states, size), format="csc")[:, :-controls]
    shift.eliminate_zeros()
    rows = ca.horzcat(stages, ca.DM(steps * states, states))
    rows -= ca.horzcat(ca.DM(steps * states, size), ca.DM(sparse.csc_matrix(shift)))
    upper = np.tile([np.inf] * states + [0.2] * controls, steps + 1)[:-controls]
    lower = -upper
    lower[:states] = upper[:states] = np.arange(states) < 2
    layout = {"N": steps, "nx": [states] * (steps + 1), "nu": [controls] * steps + [0]}
    options = layout | {"ng": [0] * (steps + 1), "record_time": True, "print_time": False}
    options |= {"hpipm": {"mode": "speed", "iter_max": 50}}
    solver = ca.conic("qp", "hpipm", {"h": hessian.sparsity(), "a": rows.sparsity()}, options)
    times = []
    for _ in range(repeat):
        result = solver(h=hessian, a=rows, lba=0, uba=0, lbx=lower, ubx=upper)
        times.append(solver.stats()["t_proc_solver"])
    x = result["x"]
    return min(times), float(ca.bilin(hessian, x, x)) / 2


def casadi_ipopt(nodes: int, repeat: int) -> tuple[float, float]:
    """CasADi's Ipopt on the rod, with 60 graded Radau intervals of degree 3 and held controls."""
    intervals, degree = 60, 3
    y, u = ca.SX.sym("y", nodes), ca.SX.sym("u")
    rates = nodes**2 * (ca.vertcat(u, y[:-1]) - 2 * y + ca.vertcat(y[1:], y[-1])) - y**3
    model = ca.Function("model", [y, u], [rates, (y[-1] - 0.6) ** 2 + 0.01 * u**2])
    slopes, _, weights = ca.collocation_coeff(ca.collocation_points(degree, "radau"))
    start, cost = ca.SX.zeros(nodes), 0
    variables, rows = [], []
    for length in np.diff(np.linspace(0, 1, intervals + 1) ** 2):
        control, points = ca.SX.sym("u"), ca.SX.sym("y", nodes, degree)
        rate, running = model(points, control)
        rows.append(ca.vec(ca.horzcat(start, points) @ slopes - length * rate))
        cost += length * running @ weights
        variables += [control, ca.vec(points)]
        start = points[:, -1]
    program = {"x": ca.vertcat(*variables), "f": cost, "g": ca.vertcat(*rows)}
    options = {"ipopt": {"print_level": 0, "sb": "yes"}, "print_time": False, "record_time": True}
    solver = ca.nlpsol("rod", "ipopt", program, options)
    lower = np.tile([0] + [-np.inf] * (nodes * degree), intervals)
    upper = np.tile([1.5] + [0.9] * (nodes * degree), intervals)
    times = []
    for _ in range(repeat):
        result = solver(x0=0, lbx=lower, ubx=upper, lbg=0, ubg=0)
        times.append(solver.stats()["t_proc_total"])
    return min(times), float(result["f"])


def highs(repeat: int) -> tuple[float, float]:
    """SciPy's HiGHS on the battery's hourly linear program, in (buy, sell, stored)."""
    with PRICES.open(encoding="utf-8") as file:
        prices = np.array([float(row["price"]) for row in csv.DictReader(file)])
    hours = len(prices)
    one = sparse.eye(hours)
    rows = sparse.hstack([-0.9 * one, one, one - sparse.eye(hours, k=-1)], format="csc")
    bounds = [(0, 1)] * (2 * hours) + [(0, 4)] * hours
    cost = np.concatenate([prices, -prices, 0 * prices])
    times = []
    for _ in range(repeat):
        began = time.process_time()
        result = scipy.optimize.linprog(
            cost, A_eq=rows, b_eq=2.0 * (np.arange(hours) == 0), bounds=bounds
        )
        times.append(time.process_time() - began)
    return min(times), -float(result.fun)
