"""Follows docs/add-a-solver.md from top to bottom, in a new home folder.

A block of `sh` is run, and a block whose first line is a comment with a file's name is saved as
that file. It builds and installs, so .ci/package runs it and ctest does not.
"""

import json
import os
import re
import subprocess
import tempfile
import unittest
from pathlib import Path

TOP = Path(__file__).resolve().parents[2]


def script_of(page):
    for language, text in re.findall(r"^```(\w+)\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        if language == "sh":
            yield text
        else:
            name = re.match(r"(?://|#) (\S+)\n", text)[1]
            yield f"cat > {name} <<'END_OF_FILE'\n{text}END_OF_FILE\n"


class AddASolver(unittest.TestCase):
    def test_page(self):
        home = Path(self.enterContext(tempfile.TemporaryDirectory()))
        script = "".join(script_of((TOP / "docs/add-a-solver.md").read_text(encoding="utf-8")))
        environment = os.environ | {"HOME": str(home), "PATH": "/usr/bin:" + os.environ["PATH"]}
        done = subprocess.run(
            ["bash", "-euxc", script], cwd=TOP, env=environment, capture_output=True, text=True
        )
        self.assertEqual(done.returncode, 0, done.stdout[-2000:] + done.stderr[-2000:])

        expected = {
            "plugin": {"steepest", "riccati", "ipopt", "edge-gradient"},
            "external": {"scipy", "ipopt"},
            "suite": {"steepest", "riccati"},
        }
        for name, solvers in expected.items():
            runs = json.loads((home / f"mine/{name}.json").read_text())["runs"]
            report = (home / f"mine/{name}.html").read_text(encoding="utf-8")
            for run in runs:
                if run["solver"] in solvers:
                    found = (run["status"], run["verdict"])
                    self.assertEqual(
                        found, ("converged", "optimal"), run["problem"] + run["solver"]
                    )
            for solver in solvers:
                self.assertIn(solver, {run["solver"] for run in runs})
                self.assertIn(f">{solver}<", report)
        (coast,) = json.loads((home / "mine/coast.json").read_text())["runs"]
        self.assertEqual((coast["verdict"], round(coast["cost"], 9)), ("feasible", 2))


if __name__ == "__main__":
    unittest.main()
