"""The Python solvers, on problems with every feature of the format and optima in closed form.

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
    def check(self, *command):
        folder = Path(self.enterContext(tempfile.TemporaryDirectory()))
        (folder / "impossible.toml").write_text(IMPOSSIBLE)
        for name, (text, _) in PROBLEMS.items():
            (folder / f"{name}.toml").write_text(text, encoding="utf-8")
        optima = {name: {"cost": cost} for name, (_, cost) in PROBLEMS.items()}
        (folder / "optima.json").write_text(json.dumps(optima))
        run = ["run", "--jobs", "1", "--json", "--problems", ".", "--reference", "optima.json"]
        run += ["--solvers", "it", "--external", "it=" + shlex.join(map(str, command))]
        output = subprocess.check_output([os.environ["OCBENCH"], *run], cwd=folder)
        records = {record["problem"]: record for record in json.loads(output)["runs"]}
        self.assertIn(records["impossible"]["status"], ("infeasible", "stalled", "iteration-limit"))
        for name, (_, cost) in PROBLEMS.items():
            with self.subTest(name):
                record = records[name]
                found = (record["status"], record["verdict"])
                self.assertEqual(found, ("converged", "optimal"), record["message"])
                self.assertAlmostEqual(record["claimed_cost"], cost, delta=1e-3)

    def test_scipy(self):
        self.check(sys.executable, HERE / "scipy_solver.py")

    @unittest.skipUnless(CASADI_PYTHON, "OCBENCH_CASADI_PYTHON is not set")
    def test_casadi(self):
        for solver in "ipopt", "fatrop":
            with self.subTest(solver):
                self.check(CASADI_PYTHON, HERE / "casadi_solver.py", "--solver", solver)


if __name__ == "__main__":
    unittest.main()
