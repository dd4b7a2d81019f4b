"""Ranks a solver made of SciPy's SLSQP beside two built-in ones. It needs `pip install scipy`."""

from typing import Any

import numpy as np
import pyocbench as oc
from scipy.optimize import minimize


def slsqp(problem: oc.Problem, tol: float) -> dict[str, Any]:
    m, rows = problem.to_numpy(), 21
    if m.path_equalities.size or m.initial_equalities.size or not m.terminal_equalities.all():
        return {"status": "unsupported", "message": "it takes only bounds and terminal equalities"}
    n, k, fixed = len(m.states), len(m.parameters), ~np.isnan(m.initial_states)
    names = ["t", *m.states, *m.controls, *m.parameters]

    def parts(z: Any) -> Any:  # Hermite-Simpson collocation.
        p, (x, u) = z[:k], np.hsplit(z[k:].reshape(rows, -1), [n])
        t, h = np.linspace(*m.horizon(p), rows, retstep=True)
        f, c = m.rates(t, x, u, p), m.running_cost(t, x, u, p)
        mid = t[1:] - h / 2, (x[:-1] + x[1:] - h / 4 * np.diff(f, axis=0)) / 2, (u[:-1] + u[1:]) / 2
        defects = np.diff(x, axis=0) - h / 6 * (f[:-1] + 4 * m.rates(*mid, p) + f[1:])
        cost = h / 6 * np.sum(c[:-1] + 4 * m.running_cost(*mid, p) + c[1:])
        ends = *(x[0] - m.initial_states)[fixed], *m.terminal_constraints(t[-1], x[-1], p=p)
        answer = dict(zip(names, [t, *x.T, *u.T, *p], strict=True))
        return cost + m.terminal_cost(t[-1], x[-1], p=p), np.append(defects, ends), answer

    start = np.append(m.parameter_guess, np.hstack(m.guess(np.linspace(*m.horizon(), rows))))
    bounds = np.vstack([m.parameter_bounds, *[m.state_bounds, m.control_bounds] * rows])
    zero = {"type": "eq", "fun": lambda z: parts(z)[1]}
    s = minimize(lambda z: parts(z)[0], start, bounds=bounds, constraints=zero, tol=tol / 1e4)
    status = "converged" if s.success else "stalled"
    return {**parts(s.x)[2], "iterations": s.nit, "status": status, "message": s.message}


if __name__ == "__main__":
    print(oc.run(["kao-7-1", "kao-7-4", "bullock-a"], ["riccati", "ipopt", slsqp], tol=1e-3))
