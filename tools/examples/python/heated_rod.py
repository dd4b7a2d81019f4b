"""Heats a rod from one end to an even temperature: a partial differential equation on 20 cells."""

import numpy as np
import pyocbench as oc

n = 20
p = oc.Problem("heated-rod")
x = p.state("x", size=n, initial=0)
u = p.control("u", lower=0, upper=2)
A = n**2 * (np.eye(n, k=1) - 2 * np.eye(n) + np.eye(n, k=-1))
A[-1, -1] = -(n**2)  # The far end is insulated.
p.rate(x, A @ x + n**2 * np.eye(n)[0] * u)
p.final_time = 1
p.minimize(terminal=np.mean((x - 1) ** 2), running=0.01 * u**2)
print(oc.solve(p, tol=1e-4))
