"""small_problem.toml as a lean CasADi script: small_problem.py SOLVER STEPS OUT.csv"""

import sys

import casadi as ca

solver, steps, path = sys.argv[1], int(sys.argv[2]), sys.argv[3]
h = 3 / steps


def rates(x: ca.SX, torque: ca.SX) -> ca.SX:
    running = x[0] ** 2 + x[1] ** 2 + torque**2
    return ca.vertcat(x[1], torque - ca.sin(x[0]) - 0.1 * x[1], running)


# A node holds the angle, the speed, the torque, and the torque's change up to the next node.
z = ca.SX.sym("z", 4)
k1 = rates(z, z[2])
k2 = rates(z[:3] + h / 2 * k1, z[2] + z[3] / 2)
k3 = rates(z[:3] + h / 2 * k2, z[2] + z[3] / 2)
k4 = rates(z[:3] + h * k3, z[2] + z[3])
gain = h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
step = ca.Function("step", [z], [z[:3] + ca.vertcat(gain[:2], z[3]), gain[2]])

x = ca.MX.sym("x", 4 * steps + 3)
nodes = ca.reshape(ca.vertcat(x, 0), 4, steps + 1)
reached, costs = step.map(steps)(nodes[:, :-1])
program = {"x": x, "f": steps * ca.sum2(costs), "g": ca.vec(nodes[:3, 1:] - reached)}
options: dict[str, object] = {"expand": True, "print_time": False, "error_on_fail": True}
options |= {solver: {"print_level": 0, "tol": 1e-6}, "equality": [True] * (3 * steps)}
if solver == "fatrop":
    options["structure_detection"] = "auto"
limits = ([ca.inf, ca.inf, 0.4, ca.inf] * (steps + 1))[2:-1]
answer = ca.nlpsol("solver", solver, program, options)(
    lbx=[1, 0] + [-limit for limit in limits], ubx=[1, 0] + limits, lbg=0, ubg=0
)
with open(path, "w") as file:
    print("t,torque", file=file)
    for k, torque in enumerate(answer["x"].elements()[2::4]):
        print(3 * k / steps, torque, sep=",", file=file)
