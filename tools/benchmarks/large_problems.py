"""Times riccati against its peers and the first release, on one thread, and prints Markdown tables.

The two sides of each ratio run by turns, and each counts with its least time. Ours leaves out model
preparation and the referee; a peer's is that of its solve alone.
"""

import argparse
import json
import math
import os
import statistics
import subprocess
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import large_peers

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[1]
NOW = [TOP / "build/ocbench", "solve", "--no-optimality"]
RELEASE = [TOP / "build/first-release/build/ocbench", "solve"]
CATALOGUE = TOP / "problems/catalogue"
STEPS = 200
TURNS = 5
Record = dict[str, Any]
Rows = Iterator[list[object]]


def solve(program: list[Any], problem: Path, *options: object) -> Record:
    """The record, with `time` and `megabytes`. A failure takes an infinite time."""
    command = [*program, problem, "--tol", 1e-6, "--json", *options]
    began = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
    ) as process:
        output = process.stdout.read() if process.stdout else b""
        usage = os.wait4(process.pid, 0)[2]
    record = json.loads(output or "{}")
    solved = record.get("status") == "converged"
    solved = solved and (record["verdict"] != "infeasible" or "--steps" in options)
    # The release records only the wall's time, of which the processor had this share.
    share = min(1.0, (usage.ru_utime + usage.ru_stime) / (time.perf_counter() - began))
    seconds = (record.get("cpu_seconds") or record["seconds"] * share) if solved else math.inf
    return dict(record, time=seconds, megabytes=usage.ru_maxrss / 1024)


def by_turns(*sides: Callable[[], Record], turns: int = TURNS) -> list[Record]:
    rounds = [[side() for side in sides] for _ in range(turns)]
    return [min(records, key=lambda r: r["time"]) for records in zip(*rounds, strict=True)]


def peer(function: Callable[..., tuple[float, float]], *arguments: int) -> Record:
    return dict(zip(("time", "cost"), function(*arguments), strict=True))


def large(name: str) -> Path:
    return HERE / "large" / f"{name}.toml"


def ratio(theirs: Record, ours: Record, field: str = "time") -> str:
    return f"{theirs[field] / ours[field]:.2f}"


def milliseconds(*records: Record) -> list[str]:
    return [f"{1e3 * record['time']:.1f}" for record in records]


def masses() -> Rows:
    yield ["States", "ms", "HPIPM's", "The release's", "HPIPM over ours", "Release over ours"]
    for states in 8, 16, 32, 64, 128:
        options = large(f"masses-{states}"), "--steps", STEPS, "--repeat", 3 if states < 64 else 1
        ours, hpipm, release = by_turns(
            partial(solve, NOW, *options),
            partial(peer, large_peers.hpipm, states, STEPS, 3),
            partial(solve, RELEASE, *options),
            turns=TURNS if states < 64 else 2,
        )
        # HPIPM's controls are held, which costs a little.
        if not math.isclose(ours["cost"], hpipm["cost"], rel_tol=1e-3):
            raise SystemExit(f"HPIPM's cost is {hpipm['cost']}, and ours {ours['cost']}")
        ratios = ratio(hpipm, ours), ratio(release, ours)
        yield [states, *milliseconds(ours, hpipm, release), *ratios]


def others() -> Rows:
    yield ["To a verified 1e-6", "ms", "The peer's", "Peer over ours", "Cost", "The peer's cost"]
    for name, theirs in (
        ("rod-20", partial(peer, large_peers.casadi_ipopt, 20, 1)),
        ("rod-50", partial(peer, large_peers.casadi_ipopt, 50, 1)),
        ("battery-year", partial(peer, large_peers.highs, 1)),
    ):
        ours, other = by_turns(partial(solve, NOW, large(name)), theirs, turns=3)
        costs = [f"{record['cost']:.9g}" for record in (ours, other)]
        yield [name, *milliseconds(ours, other), ratio(other, ours), *costs]


def iteration() -> Rows:
    yield [f"One iteration on {STEPS} steps", "ms", "The release's", "Release over ours"]
    for name in "space-station", "heat-rod", "gas-absorber":
        options = next(CATALOGUE.glob(f"*/{name}.toml")), "--steps", STEPS, "--repeat", 3
        both = by_turns(partial(solve, NOW, *options), partial(solve, RELEASE, *options))
        ours, release = ({"time": record["time"] / record["iterations"]} for record in both)
        yield [name, *(f"{1e3 * r['time']:.2f}" for r in (ours, release)), ratio(release, ours)]


def catalogue() -> Rows:
    yield ["To a verified 1e-6", "Release over ours"]
    ratios = {}
    for file in sorted(CATALOGUE.glob("*/*.toml")):
        first = solve(RELEASE, file, "--time-limit", 20)["time"]
        if first < math.inf:
            options = file, "--repeat", 3 if first < 0.05 else 1
            sides = partial(solve, NOW, *options), partial(solve, RELEASE, *options)
            ours, release = by_turns(*sides, turns=TURNS if first < 0.3 else 1)
            ratios[file.stem] = release["time"] / ours["time"]
    for name in sorted(ratios, key=ratios.__getitem__):
        yield [name, f"{ratios[name]:.2f}"]
    yield [f"geometric mean of {len(ratios)}", f"{statistics.geometric_mean(ratios.values()):.2f}"]


def memory() -> Rows:
    """A child's peak starts at this process's size, so the meshes are large."""
    yield ["Peak of the process", "Steps", "MB", "The release's", "Ours over the release's"]
    for problem, meshes in (
        (large("masses-16"), (20_000, 40_000)),
        (large("masses-128"), (1000,)),
        (large("rod-20"), (10_000,)),
        (CATALOGUE / "papers/burachik-psm-2.toml", (100_000,)),
    ):
        for steps in meshes:
            options = problem, "--steps", steps, "--set", "max_iterations=3"
            ours, release = solve(NOW, *options), solve(RELEASE, *options)
            sizes = [round(record["megabytes"]) for record in (ours, release)]
            yield [problem.stem, steps, *sizes, ratio(ours, release, "megabytes")]


def baseline() -> Rows:
    yield [f"`ipopt` on {STEPS} steps", "Iterations", "ms"]
    for name in "masses-16", "masses-64":
        record = solve(NOW, large(name), "--steps", STEPS, "--solver", "ipopt")
        yield [name, record["iterations"], *milliseconds(record)]


def main() -> None:
    tables = memory, masses, others, iteration, catalogue, baseline
    parts = {table.__name__: table for table in tables}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"of {', '.join(parts)}")
    names = parser.parse_args().parts or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"there is no part {unknown.pop()!r}")
    for name in names:
        for number, row in enumerate(parts[name]()):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if number == 0:
                print("| --- " * len(row) + "|")
        print()


if __name__ == "__main__":
    main()
