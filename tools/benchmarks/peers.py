"""Times riccati against fatrop and CasADi's Ipopt, on one thread, and prints Markdown tables.

The peers get riccati's mesh, a transcription of the same order, expanded and compiled functions,
and for each problem the fastest of several settings. Only their solve time counts. The first run
keeps the compiled code and the choice of settings in build/peers; remove that to choose again.
"""

import argparse
import hashlib
import json
import os
import shlex
import statistics
import subprocess
import sys
import time
from importlib.metadata import version
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[1]
PROGRAM = TOP / "build/ocbench"
ADAPTER = TOP / "tools/examples/external/casadi_solver.py"
CACHE = TOP / "build/peers"
TOLERANCE = 1e-6
# Each peer may stop at TOLERANCE itself. The last setting is for when that proves too loose.
SETTINGS = {
    "fatrop": [
        "--set tol=1e-6",
        "--set tol=1e-6 --set mu_init=1e-3 --set linsol_it_ref=false",
        "--set tol=1e-8 --set mu_init=1e-4 --cost-weight 10",
    ],
    "ipopt": [
        "--set tol=1e-6",
        "--set tol=1e-6 --scheme runge-kutta",
        "--set tol=1e-6 --set mu_strategy=adaptive",
        "--set tol=1e-8",
    ],
}
Record = dict[str, Any]


def ocbench(*words: object) -> Any:
    done = subprocess.run([PROGRAM, *map(str, words), "--json"], capture_output=True, text=True)
    if done.returncode not in (0, 1):
        sys.exit(done.stderr)
    return json.loads(done.stdout)


def error_of(record: Record) -> float:
    """The worse of the referee's errors, for a solve that converged."""
    if record["status"] != "converged" or record["cost_error"] is None:
        return float("inf")
    return float(max(record["cost_error"], record["constraint_error"]))


def solved(record: Record) -> bool:
    """A fixed mesh need not reach the tolerance, but the answer must be the optimum's image."""
    return error_of(record) <= 1e-3


def solve_by_peer(problem: str, steps: int, peer: str, settings: str, repeat: int) -> Record:
    adapter = [sys.executable, str(ADAPTER), "--solver", peer, "--compile", str(CACHE)]
    command = f"peer={shlex.join(adapter)} --repeat {repeat} --set max_iter=200 {settings}"
    return dict(ocbench("solve", problem, "--steps", steps, "--external", command))


def best_settings(problem: str, steps: int, peer: str) -> str:
    """The fastest that is about as accurate as the most accurate. Empty if none solves it."""
    sources = [path.read_text(encoding="utf-8") for path in sorted(ADAPTER.parent.glob("*.py"))]
    facts = repr((problem, steps, SETTINGS[peer], version("casadi"), sources))
    memo = CACHE / f"{hashlib.sha256(facts.encode()).hexdigest()[:32]}.txt"
    if not memo.exists():
        trials = {s: solve_by_peer(problem, steps, peer, s, 1) for s in SETTINGS[peer]}
        enough = max(TOLERANCE, 2 * min(map(error_of, trials.values())))
        good = [s for s, record in trials.items() if solved(record) and error_of(record) <= enough]
        memo.write_text(min(good, key=lambda s: trials[s]["claimed_seconds"], default=""))
    return memo.read_text()


def same_mesh(problem: str, steps: int, repeat: int) -> dict[str, Record | None]:
    def figures(record: Record, clock: str, settings: str = "") -> Record | None:
        found = {"seconds": record[clock], "iterations": record["iterations"]}
        return found | {"error": error_of(record), "settings": settings} if solved(record) else None

    ours = ocbench("solve", problem, "--solver", "riccati", "--steps", steps, "--repeat", repeat)
    row = {"riccati": figures(ours, "seconds")}
    # Much of fatrop's time goes on CasADi's copying. Without the model it is a bound on what any
    # other interface to this build of it could reach.
    for column, peer, more in (
        ("fatrop", "fatrop", ""),
        ("fatrop without its model", "fatrop", " --without-model"),
        ("CasADi's Ipopt", "ipopt", ""),
    ):
        row[column] = None
        if settings := best_settings(problem, steps, peer):
            record = solve_by_peer(problem, steps, peer, settings + more, repeat)
            row[column] = figures(record, "claimed_seconds", settings)
    return row


def print_same_mesh(rows: dict[str, dict[str, Record | None]]) -> None:
    columns = list(next(iter(rows.values())))
    print("Milliseconds (iterations, the referee's worst error):\n")
    print("| Problem |", " | ".join(columns), "|\n" + "| --- " * (1 + len(columns)) + "|")
    for problem, row in rows.items():
        cells = [
            f"{1e3 * c['seconds']:.2f} ({c['iterations']}, {c['error']:.0e})" if c else "not solved"
            for c in row.values()
        ]
        print(f"| {problem} |", " | ".join(cells), "|")
    print("\n| Time over riccati's | Both solve | Geometric mean | Least | Most |")
    print("| --- " * 5 + "|")
    for column in columns[1:]:
        pairs = [(row["riccati"], row[column]) for row in rows.values()]
        ratios = [theirs["seconds"] / ours["seconds"] for ours, theirs in pairs if ours and theirs]
        spread = (statistics.geometric_mean, min, max)
        cells = [f"{measure(ratios):.1f}" if ratios else "none" for measure in spread]
        print(f"| {column} | {len(ratios)} of {len(rows)} |", " | ".join(cells), "|")


def process_seconds(command: list[Any], repeat: int) -> float:
    times = []
    for _ in range(1 + repeat):
        began = time.perf_counter()
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - began)
    return statistics.median(times[1:])


def whole_process(repeat: int) -> dict[str, Record]:
    """The script is told a mesh that is just fine enough, and checks nothing. ocbench does both."""
    problem, answer = HERE / "small_problem.toml", CACHE / "small_problem.csv"
    reference = CACHE / "small_problem.json"
    best = ocbench("solve", problem, "--solver", "ipopt", "--tol", 1e-9)
    reference.write_text(json.dumps({problem.stem: {"cost": best["cost"], "uncertainty": 1e-9}}))

    def holds(command: list[Any]) -> bool:
        subprocess.run(list(map(str, command)), check=True, stdout=subprocess.DEVNULL)
        record = ocbench("verify", problem, answer, "--tol", TOLERANCE, "--reference", reference)
        return bool(record["verdict"] == "optimal")

    commands: dict[str, list[Any]] = {
        "ocbench solve": [PROGRAM, "solve", problem, "--trajectory", answer]
    }
    if not holds(commands["ocbench solve"]):
        sys.exit(f"ocbench's answer to {problem} is not optimal")
    for peer in SETTINGS:
        for steps in 20, 30, 45, 70, 100, 150, 225, 350:
            command = [sys.executable, HERE / "small_problem.py", peer, steps, answer]
            if holds(command):
                commands[f"CasADi script, {peer}, {steps} steps"] = command
                break
        else:
            sys.exit(f"the script's answer with {peer} is not optimal on any mesh")
    return {name: {"seconds": process_seconds(c, repeat)} for name, c in commands.items()}


def print_whole_process(rows: dict[str, Record]) -> None:
    print("\n| Whole process, to a verified 1e-6 | Milliseconds | Over ocbench's |")
    print("| --- " * 3 + "|")
    for name, row in rows.items():
        ratio = row["seconds"] / rows["ocbench solve"]["seconds"]
        print(f"| {name} | {1e3 * row['seconds']:.1f} | {ratio:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--problems", metavar="A,B", help="catalogue names; the default is the papers' 15")
    add("--steps", type=int, default=1000)
    add("--repeat", type=int, default=5, help="a time is the median of so many, after a warm-up")
    add("--out", type=Path, default=CACHE / "figures.json", help="the figures and settings as JSON")
    arguments = parser.parse_args()
    if arguments.repeat < 1:
        parser.error("--repeat must be at least 1")
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    CACHE.mkdir(parents=True, exist_ok=True)

    papers = [p["name"] for p in ocbench("list", "problems") if p["collection"] == "papers"]
    rows = {}
    for problem in arguments.problems.split(",") if arguments.problems else papers:
        print(problem, file=sys.stderr)
        rows[problem] = same_mesh(problem, arguments.steps, arguments.repeat)
    print(f"CasADi {version('casadi')}, {arguments.steps} equal steps.", end=" ")
    print_same_mesh(rows)
    processes = whole_process(arguments.repeat)
    print_whole_process(processes)
    figures = {"casadi": version("casadi"), "steps": arguments.steps}
    figures |= {"same_mesh": rows, "whole_process": processes}
    arguments.out.write_text(json.dumps(figures, indent=1) + "\n")


if __name__ == "__main__":
    main()
