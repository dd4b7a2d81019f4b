#!/usr/bin/env python3
"""Rewrites the table of riccati and ipopt in docs/catalogue.md from a results file."""

import argparse
import json
import math
import sys
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SOLVERS = ("riccati", "ipopt")
START = "<!-- table -->\n"
END = "<!-- /table -->\n"

Record = dict[str, Any]


def is_solved(record: Record) -> bool:
    """As in a report, the referee's verdict decides, whatever the solver claims."""
    return bool(record["verdict"] == "optimal")


def outcome(record: Record) -> str:
    if is_solved(record):
        time = 1000 * record["cpu_seconds"]
        return f"{time:,.{0 if time >= 10 else 1 if time >= 1 else 2}f} ms"
    if record["status"] != "converged":
        return str(record["status"])
    if record.get("local_optimum") is not None:
        return "a poorer optimum"
    return f"converged, but {record['verdict']}"


def summary(rows: list[list[Record]]) -> str:
    counts = [sum(is_solved(row[i]) for row in rows) for i in range(len(SOLVERS))]
    text = f"Of {len(rows)} problems, `riccati` solves {counts[0]} and `ipopt` {counts[1]}."
    ratios = [b["cpu_seconds"] / a["cpu_seconds"] for a, b in rows if is_solved(a) and is_solved(b)]
    if ratios:
        mean = math.exp(sum(map(math.log, ratios)) / len(ratios))
        text += (
            f" On the {len(ratios)} that both solve, `ipopt` takes {mean:.1f} times as long\n"
            f"as a geometric mean, and is the faster on {sum(ratio < 1 for ratio in ratios)}."
        )
    return text


def table(results: Record) -> str:
    records = {(record["problem"], record["solver"]): record for record in results["runs"]}
    lines = [
        "| Collection | Problem | Optimum | `riccati` | Its optimality | `ipopt` |",
        "| --- | --- | ---: | ---: | --- | ---: |",
    ]
    rows = []
    for path in sorted(ROOT.glob("problems/catalogue/*/*.toml")):
        row = [records[path.stem, solver] for solver in SOLVERS]
        rows.append(row)
        lines.append(
            f"| {path.parent.name} | `{path.stem}` | {row[0]['reference_cost']:.8g} "
            f"| {outcome(row[0])} | {row[0].get('optimality') or ''} | {outcome(row[1])} |"
        )
    return "\n".join([summary(rows), "", *lines, ""])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path, help="of both solvers on the whole catalogue")
    parser.add_argument("page", type=Path, nargs="?", default=ROOT / "docs/catalogue.md")
    arguments = parser.parse_args()
    try:
        block = table(json.loads(arguments.results.read_text(encoding="utf-8")))
        page = arguments.page.read_text(encoding="utf-8")
    except KeyError as error:
        sys.exit(f"{arguments.results} lacks {error}; run both solvers with --problems '*'")
    except (OSError, ValueError, TypeError) as error:
        sys.exit(f"cannot make the table from {arguments.results}: {error}")
    before, _, rest = page.partition(START)
    _, end, after = rest.partition(END)
    if not end:
        sys.exit(f"{arguments.page} needs the lines {START.strip()} and {END.strip()}")
    arguments.page.write_text(before + START + block + END + after, encoding="utf-8")


if __name__ == "__main__":
    main()
