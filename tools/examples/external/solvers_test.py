"""The Python solvers, on problems with the features of the format and optima in closed form.

CasADi is optional: set OCBENCH_CASADI_PYTHON to a Python that has it to test its adapter too.
"""

import json
import math
import os
import shlex
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from formulas import Formula
from problem import NUMPY

HERE = Path(__file__).resolve().parent
CASADI_PYTHON = os.environ.get("OCBENCH_CASADI_PYTHON")

# Each problem's text and its optimum.
PROBLEMS = {
    "no-unknowns": (
        """time = { initial = 1, final = 2 }
        states.x = { rate = "t*x", initial = 1 }
        cost.terminal = "x" """,
        math.exp(1.5),
    ),
    "python-words-maximised": (
        """time.final = 1
        definitions.import = "lambda^2 + θ^2"
        states.None = { rate = "lambda + 2*θ", initial = 0 }
        controls = { lambda = {}, "θ" = { upper = 0.5 } }
        cost = { terminal = "None", running = "-import", sense = "maximize" }""",
        1,
    ),
    "free-time": (
        """time = { initial = 1, final = "T" }
        parameters.T = {}
        states.x = { rate = "u", initial = 0, final = 3 }
        controls.u = { guess = "t/T" }
        cost = { terminal = "t", running = "u^2" }""",
        7,
    ),
    "free-start-and-terminal-inequality": (
        """time.final = 1
        states.x = { rate = "1" }
        cost.running = "x^2"
        constraints.terminal = ["x >= 1"]""",
        1 / 3,
    ),
    "path-constraints": (
        """time.final = 1
        states.x = { rate = "u", initial = 0, lower = -5 }
        controls = { u = {}, v = {} }
        cost.running = "u^2 + v^2"
        constraints.path = ["u + v == 2*t", "v <= 0"]""",
        4 / 3,
    ),
}
# Those that need features which a program opts into.
WIDER_PROBLEMS = {
    "bounce": (
        """time.final = "T"
        parameters = { impact = { guess = 0.7, lower = 0.1 }, T = { guess = 2 } }
        states = { h = { rate = "v", initial = 1 }, v = { rate = -2, initial = 0 } }
        cost = { terminal = "h", sense = "maximize" }
        phases.fall = { until = "impact", states.h.final = 0 }
        phases.rise.jump.v = "-v/2" """,
        0.25,
    ),
    "tariff-and-budget": (
        """time.final = 5
        tables.price = { x = [0, 1], y = [1, 4], interpolation = "previous" }
        states.x = { rate = "u", guess = "t" }
        controls.u.guess = 1
        cost.terminal = "initial(x) - x"
        constraints.terminal = ["integral(price(mod(t, 2))*u^2) <= 3.5", "at(2, x) == 0"]""",
        -3.5,
    ),
    "measured-algebraic": (
        """time.final = 1
        parameters.k.guess = 1
        states.x = { rate = "-z", initial = 2 }
        algebraics.z.equation = "asinh(z) == asinh(k*x)"
        measurements = { t = [0, 0], z = [1.5, 0.5] }""",
        0.5,
    ),
}
IMPOSSIBLE = """time.final = 1
    states.x = { rate = "u", initial = 0, final = 2 }
    controls.u = { lower = -1, upper = 1 }
    cost.running = "u^2" """


class Formulas(unittest.TestCase):
    def test_values(self):
        cases = {
            "-x^2": -9,
            "2^x^2": 512,
            "x^-2*9": 1,
            "1 - x - 1": -3,
            "12/x/2": 2,
            "2*-x + .5e1": -1,
            "max(-x, min(1, x**2)) + abs(-(x + 1))": 5,
            "atan2(x, x) + cos(pi)": math.pi / 4 - 1,
            "+".join(["x"] * 20_000): 60_000,
        }
        for text, value in cases.items():
            self.assertAlmostEqual(Formula(text)({"x": 3.0}, NUMPY), value, msg=text[:40])

    def test_python_is_not_an_expression(self):
        for text in "print(1)", "x.real", "x[0]", "'x'", "x if x else x", "(x", "x)", "x +", "":
            self.assertRaises(ValueError, Formula, text)


class Solvers(unittest.TestCase):
    def check(self, *command, takes_wider=False):
        every = PROBLEMS | WIDER_PROBLEMS
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "impossible.toml").write_text(IMPOSSIBLE)
        for name, (text, _) in every.items():
            (folder / f"{name}.toml").write_text(text, encoding="utf-8")
        optima = {name: {"cost": cost} for name, (_, cost) in every.items()}
        (folder / "optima.json").write_text(json.dumps(optima))
        run = ["run", "--jobs", "1", "--json", "--problems", ".", "--reference", "optima.json"]
        run += ["--solvers", "it", "--external", "it=" + shlex.join(map(str, command))]
        output = subprocess.check_output([os.environ["OCBENCH"], *run], cwd=folder)
        records = {record["problem"]: record for record in json.loads(output)["runs"]}
        self.assertIn(records["impossible"]["status"], ("infeasible", "stalled", "iteration-limit"))
        for name, (_, cost) in every.items():
            with self.subTest(name):
                record = records[name]
                if name in WIDER_PROBLEMS and not takes_wider:
                    self.assertEqual(record["status"], "unsupported")
                    continue
                found = (record["status"], record["verdict"])
                self.assertEqual(found, ("converged", "optimal"), record["message"])
                self.assertAlmostEqual(record["claimed_cost"], cost, delta=1e-3)

    def test_scipy(self):
        self.check(sys.executable, HERE / "scipy_solver.py")

    @unittest.skipUnless(CASADI_PYTHON, "OCBENCH_CASADI_PYTHON is not set")
    def test_casadi(self):
        for solver in "ipopt", "fatrop":
            with self.subTest(solver):
                command = [CASADI_PYTHON, HERE / "casadi_solver.py", "--solver", solver]
                self.check(*command, takes_wider=solver == "ipopt")


if __name__ == "__main__":
    unittest.main()
