"""Runs compare, merge, report and tools/headline as a script would, on the shards of a real run."""

import csv
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

ROOT = Path(__file__).resolve().parents[2]
RUN = ["run", "--jobs", "1", "--problems", "kao-7-4,bullock-a", "--solvers", "ipopt,miele-3"]


class Commands(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        for index in 1, 2:
            cls.ocbench(0, *RUN, "--shard", f"{index}/2", "--out", f"{index}.json")
        cls.ocbench(0, "merge", "2.json", "1.json", "--out", "whole.json")

    @classmethod
    def ocbench(cls, status, *words):
        done = subprocess.run(
            [os.environ["OCBENCH"], *words], cwd=cls.folder, capture_output=True, text=True
        )
        assert done.returncode == status, (words, done.returncode, done.stdout, done.stderr)
        return done.stderr if status == 2 else done.stdout

    def changed(self, change):
        results = json.loads((self.folder / "whole.json").read_text())
        change(results)
        (self.folder / "changed.json").write_text(json.dumps(results))
        return "changed.json"

    def test_merged_shards_are_the_whole_run(self):
        self.ocbench(0, *RUN, "--out", "once.json")
        answer = self.ocbench(0, "compare", "once.json", "whole.json", "--ignore-time", "--json")
        self.assertEqual(json.loads(answer)["pairs"], 4)
        self.assertEqual(json.loads(answer)["gains"], [])

    def test_a_refused_merge_leaves_its_output_alone(self):
        before = (self.folder / "whole.json").read_bytes()
        self.assertIn("shard 2/2", self.ocbench(2, "merge", "1.json", "--out", "whole.json"))
        self.assertEqual((self.folder / "whole.json").read_bytes(), before)

    def test_a_script_can_tell_a_failure_on_time_alone(self):
        def slow(results):
            for run in results["runs"]:
                run["cpu_seconds"] *= 2 if run["solver"] == "miele-3" else 1

        files = "whole.json", self.changed(slow)
        answer = json.loads(self.ocbench(1, "compare", *files, "--json"))
        self.assertTrue(answer["time_only"])
        self.assertEqual([each["solver"] for each in answer["regressions"]], ["miele-3"])
        self.ocbench(0, "compare", *files, "--ignore-time")
        self.ocbench(1, "compare", "whole.json", "1.json", "--ignore-time")

    def test_different_settings_and_newer_formats_are_bad_input(self):
        other = self.changed(lambda results: results["settings"].update(tol=1e-6))
        self.assertIn("--tol", self.ocbench(2, "compare", "whole.json", other))
        newer = self.changed(lambda results: results.update(format=2))
        self.assertIn("newer", self.ocbench(2, "compare", "whole.json", newer))
        self.assertIn("newer", self.ocbench(2, "report", newer, "--out", "page.html"))

    def test_the_extension_chooses_the_report(self):
        tight = self.changed(lambda results: results["settings"].update(tol=1e-6))
        self.ocbench(0, "report", "1.json", tight, "2.json", "--out", "table.CSV")
        with open(self.folder / "table.CSV", newline="") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([float(row["tol"]) for row in rows], [1e-4] * 4 + [1e-6] * 4)
        self.assertAlmostEqual(float(rows[0]["cost"]), 0.8497945, places=4)
        self.assertIn(".html", self.ocbench(2, "report", "whole.json", "--out", "whole.json"))

    def test_a_published_run_gives_a_second_ranking(self):
        self.ocbench(0, *RUN, "--out", "two.json")
        self.ocbench(0, *RUN, "--published", "--out", "two-published.json")
        files = "two.json", "two-published.json"
        self.assertRegex(self.ocbench(0, "report", *files, "--summary"), r"miele-3 +\d/2 .* 2/2")
        readme = self.folder / "two.md"
        readme.write_text("<!-- headline -->\n<!-- /headline -->\n")
        subprocess.run([ROOT / "tools/headline", self.folder / "two.json", readme], check=True)
        self.assertIn("| Solver | As published |", readme.read_text())

    def test_each_figure_is_an_svg_with_its_numbers(self):
        answer = self.ocbench(0, "report", "whole.json", "--figures", "new/figures", "--json")
        pictures = [name for name in json.loads(answer)["files"] if name.endswith(".svg")]
        self.assertEqual(len(pictures), 3)
        for name in pictures:
            words = " ".join(ElementTree.parse(self.folder / name).getroot().itertext())
            self.assertIn("miele-3", words)
            self.assertIn("miele-3", (self.folder / name).with_suffix(".csv").read_text())
        self.assertIn("folder", self.ocbench(2, "report", "whole.json", "--figures", "whole.json"))

    def test_the_extension_chooses_the_plot(self):
        self.ocbench(0, "solve", "kao-7-4", "--trajectory", "a.csv", "--plot", "a.svg")
        self.ocbench(0, "verify", "kao-7-4", "a.csv", "--plot", "b.svg")
        ElementTree.parse(self.folder / "a.svg")
        words = " ".join(ElementTree.parse(self.folder / "b.svg").getroot().itertext())
        self.assertIn("the referee's replay", words)
        self.assertIn(".svg", self.ocbench(2, "solve", "kao-7-4", "--plot", "a.png"))
        self.assertIn(".svg", self.ocbench(2, "verify", "kao-7-4", "a.csv", "--plot", "a.csv"))
        self.assertFalse((self.folder / "a.png").exists())

    def test_the_headline_replaces_only_its_block(self):
        readme = self.folder / "README.md"
        readme.write_text("before\n<!-- headline -->\nstale\n<!-- /headline -->\nafter\n")
        command = [ROOT / "tools/headline", self.folder / "whole.json", readme]
        subprocess.run(command, check=True)
        text = readme.read_text()
        self.assertRegex(text, r"(?s)^before\n.*2 solvers on 2 problems.*All problems.*\nafter\n$")
        self.assertNotIn("stale", text)
        self.assertRegex(text, r"and Ipopt [\d.]+\n<!-- /headline -->")
        ElementTree.parse(self.folder / "docs/headline.svg")
        subprocess.run(command, check=True)
        self.assertEqual(readme.read_text(), text)


if __name__ == "__main__":
    unittest.main()
