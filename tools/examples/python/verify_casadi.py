"""Has the referee judge CasADi's answers on three meshes. It needs `pip install casadi`."""

import casadi as ca
import numpy as np
import pyocbench as oc

problem = oc.load("bullock-b")
m = problem.to_casadi()
for steps in 2, 5, 40:
    t, h = np.linspace(*m.horizon(), steps + 1, retstep=True)
    opti = ca.Opti()
    x, u = opti.variable(len(m.states), steps + 1), opti.variable(len(m.controls), steps + 1)
    f, c = (g.map(steps + 1)(t[None], x, u, []) for g in (m.rates, m.running_cost))
    opti.subject_to(x[:, 0] == m.initial_states)
    opti.subject_to(ca.diff(x, 1, 1) == h / 2 * (f[:, :-1] + f[:, 1:]))  # The trapezoidal rule.
    opti.subject_to(m.terminal_constraints(t[-1], x[:, -1], 0, []) == 0)
    opti.minimize(h / 2 * ca.sum2(c[:-1] + c[1:]) + m.terminal_cost(t[-1], x[:, -1], 0, []))
    opti.solver("ipopt", {"print_time": False}, {"print_level": 0, "sb": "yes"})
    controls = np.atleast_2d(opti.solve().value(u))
    r = oc.verify(problem, {"t": t, **dict(zip(m.controls, controls, strict=True))})
    print(f"{steps} steps: {r.verdict}, cost {r.cost:.6f}, constraints {r.constraint_error:.0e}")
