"""Runs `submit` with stand-ins for sbatch and ocbench, which note their arguments."""

import os
import subprocess
import tempfile
import unittest
from pathlib import Path

SUBMIT = Path(__file__).with_name("submit")


class Submit(unittest.TestCase):
    def submit(self, *words, **variables):
        """The script's result, and the arguments of each call that it made."""
        with tempfile.TemporaryDirectory() as folder:
            calls = Path(folder, "calls")
            calls.touch()
            for name in "sbatch", "ocbench":
                program = Path(folder, name)
                program.write_text('#!/bin/sh\necho "$* $SBATCH_ARRAY_INX" >> calls; echo 7\n')
                program.chmod(0o755)
            environment = {"PATH": folder + os.pathsep + os.environ["PATH"], **variables}
            result = subprocess.run(
                [SUBMIT.resolve(), *words],
                cwd=folder,
                env=environment,
                capture_output=True,
                text=True,
            )
            return result, calls.read_text().splitlines()

    def test_a_shard_uses_the_processors_that_it_was_given(self):
        for jobs, variables in (
            (1, {}),
            (64, {"SLURM_CPUS_ON_NODE": "64"}),
            (4, {"SLURM_CPUS_ON_NODE": "64", "SLURM_CPUS_PER_TASK": "4"}),
        ):
            _, calls = self.submit(
                "--as-shard", "ocbench", "3", "a.json", SLURM_ARRAY_TASK_ID="2", **variables
            )
            self.assertIn(f"--jobs {jobs} --resume --shard 2/3", calls[0])

    def test_a_limit_on_running_tasks_goes_to_the_shards_alone(self):
        for option in "--array=1-8%2", "--array=%2", "-a1-8%2", "--arr=%2":
            _, (shards, merge) = self.submit(option, "--exclusive", "8", "a.json")
            self.assertEqual([w for w in shards.split() if "%2" in w], ["--array=1-8%2"])
            self.assertNotIn("%2", merge)
            self.assertIn("--dependency=afterok:7", merge)

    def test_an_array_from_the_environment_does_not_reach_the_merge(self):
        _, (_, merge) = self.submit("8", "a.json", SBATCH_ARRAY_INX="0-99")
        self.assertNotIn("0-99", merge)

    def test_another_array_is_refused_before_anything_is_submitted(self):
        for option in "--array=0-7", "--array=1-4%2", "-a3", "--array":
            result, calls = self.submit(option, "8", "a.json")
            self.assertEqual((result.returncode, calls), (2, []))
            self.assertIn("--array=1-8%N", result.stderr)


if __name__ == "__main__":
    unittest.main()
