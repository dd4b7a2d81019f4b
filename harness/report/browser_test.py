"""Opens the pages of a real run in headless Chromium, and uses them."""

import html
import json
import os
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

NAME = "</script><img src=x onerror=console.error(1)>'\""

# The driver is added to the end of a page, and leaves what it saw in the title.
DRIVER = """<script>
const all = (selector) => [...document.querySelectorAll(selector)];
const drawn = (selector) => all(selector).filter((part) => part.getBoundingClientRect().width > 0);
const seen = { overflow: document.documentElement.scrollWidth - innerWidth };
STEPS
seen.images = all("img").length;
document.title = JSON.stringify(seen);
</script>"""

USE_REPORT = """
const dialog = document.getElementById("run");
seen.runs = all(".matrix a").map((cell) => {
  cell.click();
  const curves = drawn("dialog .pen path").length;
  const run = { open: dialog.open, text: dialog.textContent, curves };
  dialog.querySelector("button").click();
  return { ...run, closed: !dialog.open };
});
const curves = () => drawn(".large [data-solver] path").length;
seen.curves = [curves()];
all(".chooser input")[0].click();
seen.curves.push(curves());
all(".chooser button").find((button) => button.textContent === "kao").click();
seen.curves.push(curves());
"""


class Pages(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        solvers = "kao-a3,kao-b3,miele-3,douglas-rachford"
        run = cls.ocbench("run", "--problems", "bullock-a,kao-7-1", "--solvers", solvers, "--json")
        results = run.replace('"kao-7-1"', json.dumps(NAME)).replace('"beta"', json.dumps(NAME))
        (cls.folder / "results.json").write_text(results)
        cls.ocbench("report", "results.json", "--out", "report.html")

    @classmethod
    def ocbench(cls, *words):
        return subprocess.check_output([os.environ["OCBENCH"], *words], cwd=cls.folder, text=True)

    def browse(self, page, steps, width=1280):
        """What the steps saw on a page, and the lines that it wrote to the console."""
        driven = self.folder / "driven.html"
        driven.write_text(page + DRIVER.replace("STEPS", steps))
        browser = shutil.which("chromium") or shutil.which("chromium-browser")
        self.assertTrue(browser, "this test needs Chromium")
        # Chromium's sandbox cannot start as root, which is how containers run the tests.
        flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --dump-dom"
        flags += f" --disable-component-update --enable-logging=stderr --window-size={width},900"
        profile = f"--user-data-dir={self.folder / 'profile'}"
        command = [browser, *flags.split(), profile, driven.as_uri()]
        done = subprocess.run(command, capture_output=True, text=True, check=True, timeout=180)
        console = [line for line in done.stderr.splitlines() if ":CONSOLE" in line]
        title = html.unescape(re.search("<title>(.*?)</title>", done.stdout)[1])
        self.assertTrue(title.startswith("{"), console)
        return json.loads(title), console

    def test_every_cell_opens_and_the_reader_chooses_the_curves(self):
        seen, console = self.browse((self.folder / "report.html").read_text(), USE_REPORT)
        self.assertEqual(console, [])
        self.assertEqual(len(seen["runs"]), 8)
        for run in seen["runs"]:
            self.assertTrue(run["open"] and run["closed"])
            self.assertEqual(run["curves"] > 3, "unsupported" not in run["text"], run)
        self.assertEqual(sum(NAME in run["text"] for run in seen["runs"]), 4)
        self.assertEqual(seen["images"], 0)
        self.assertEqual(seen["curves"], [4, 3, 2])
        self.assertLessEqual(seen["overflow"], 0)

    def test_the_main_plots_show_without_scripts_on_a_narrow_screen(self):
        page = (self.folder / "report.html").read_text()
        self.assertNotRegex(page, r"(src|href)=['\"]?(https?:)?//")
        still = re.sub(r"(?s)<script.*?</script>", "", page)
        steps = "seen.parts = ['.matrix a', '.large path', '.large circle'].map(drawn);"
        steps += "seen.parts = seen.parts.map((parts) => parts.length); console.error('probe');"
        seen, console = self.browse(still, steps, width=400)
        self.assertEqual(seen["parts"][0], 8)
        self.assertTrue(all(count >= 4 for count in seen["parts"]), seen)
        self.assertLessEqual(seen["overflow"], 0)
        # The probe shows that an error would have been heard.
        self.assertEqual(["probe" in line for line in console], [True])

    def test_one_run_is_drawn(self):
        self.ocbench("solve", "burachik-pho-1", "--solver", "douglas-rachford", "--plot", "a.html")
        steps = "seen.plots = drawn('.chart').map((plot) => plot.getAttribute('aria-label'));"
        seen, console = self.browse((self.folder / "a.html").read_text(), steps)
        self.assertEqual(console, [])
        self.assertEqual(sum(plot.endswith("against time t") for plot in seen["plots"]), 6)


if __name__ == "__main__":
    unittest.main()
