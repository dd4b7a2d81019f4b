"""Validates what the program really writes against results/schema.json."""

import copy
import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

from jsonschema import Draft202012Validator

ROOT = Path(__file__).resolve().parents[2]
SCHEMA = json.loads((ROOT / "results/schema.json").read_text())
FIXTURE = json.loads((ROOT / "harness/records/fixtures/format-1.json").read_text())


def output(*words):
    done = subprocess.run([os.environ["OCBENCH"], *words, "--json"], stdout=subprocess.PIPE)
    return json.loads(done.stdout)


def closed(schema):
    """The schema, made to refuse the fields that it does not describe."""
    schema = copy.deepcopy(schema)
    for part in [schema, *schema["$defs"].values()]:
        if "properties" in part:
            part["additionalProperties"] = False
    return schema


def validate(document, definition=None):
    schema = closed(SCHEMA)
    if definition:
        schema = {"$defs": schema["$defs"], "$ref": f"#/$defs/{definition}"}
    Draft202012Validator(schema).validate(document)


class Schema(unittest.TestCase):
    def test_is_a_schema(self):
        Draft202012Validator.check_schema(SCHEMA)

    def test_describes_a_run(self):
        choice = ["--problems", "kao-7-1,bullock-a", "--solvers", "kao-a3,douglas-rachford"]
        for extra in [], ["--baseline", "--shard", "1/2", "--set", "max_iterations=1"]:
            results = output("run", "--jobs", "1", *choice, *extra)
            self.assertTrue(results["runs"])
            validate(results)

    def test_describes_a_record_and_a_claim(self):
        problem = "burachik-pho-1"
        with tempfile.TemporaryDirectory() as folder:
            answer = f"{folder}/answer.csv"
            solver = "--solver", "douglas-rachford"
            validate(output("solve", problem, *solver, "--trajectory", answer), "record")
            validate(output("verify", problem, answer), "record")
        claims = output("reproduce", "kao", "--place", "Table 1")["claims"]
        self.assertTrue(claims)
        for claim in claims:
            validate(claim, "claim")

    def test_describes_stored_files(self):
        validate(FIXTURE)
        for path in ROOT.glob("results/baseline*.json"):
            validate(json.loads(path.read_text()))

    def test_refuses_wrong_records(self):
        for change in {"verdict": "good"}, {"seconds": "1"}, {"status": "stalled", "message": ""}:
            wrong = {**FIXTURE, "runs": [{**FIXTURE["runs"][0], **change}]}
            self.assertFalse(Draft202012Validator(SCHEMA).is_valid(wrong), change)


if __name__ == "__main__":
    unittest.main()
