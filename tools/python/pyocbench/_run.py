"""Every one of some solvers on every one of some problems."""

import contextlib
import html
import json
import os
import signal
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from pyocbench_command import program

from . import _core
from ._function_solver import FunctionSolver, SolverFunction
from ._optional import optional_module
from ._problem import Path, Problem, path_text
from ._result import Record, as_image
from ._solve import Options, optimum_of, settings_of


class Results:
    """The records of a `run`. Printing it gives the ranking."""

    records: list[Record]
    """One for each pair, problem by problem."""

    def __init__(self, text: str) -> None:
        self._text = text
        self.records = [Record(fields) for fields in json.loads(text)["runs"]]

    def save(self, path: Path) -> None:
        """Writes a results file, which `ocbench report`, `compare` and `merge` read."""
        _core.write_text_file(path_text(path), self._text)

    def report(self, path: Path) -> None:
        """Writes the report in the format that the name ends in: .html, .md, .csv, .tex or .svg."""
        with tempfile.TemporaryDirectory() as folder:
            self.save(saved := os.path.join(folder, "results.json"))
            command = [program(), "report", saved, f"--out={path_text(path)}"]
            done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode != 0:
            raise ValueError(done.stderr.strip().removeprefix("ocbench: ").removeprefix("--out "))

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each record, without the histories and trajectories."""
        frame = optional_module("pandas").DataFrame([dict(one) for one in self.records])
        return frame.drop(columns=["history", "trajectory"])

    def __repr__(self) -> str:
        return _core.summary(self._text).rstrip()

    def _repr_html_(self) -> str:
        with tempfile.TemporaryDirectory() as folder:
            self.report(path := os.path.join(folder, "matrix.svg"))
            with open(path, encoding="utf-8") as matrix:
                return f"<pre>{html.escape(repr(self))}</pre>{as_image(matrix.read())}"


def _listed(items: Any, what: str) -> list[Any]:
    is_one = isinstance(items, str | Problem) or not isinstance(items, Iterable)
    if not (listed := [items] if is_one else list(items)):
        raise ValueError(f"{what} names nothing")
    return listed


def _chosen_problems(items: Any) -> list[_core.Problem]:
    chosen: dict[str, _core.Problem] = {}
    for position, item in enumerate(_listed(items, "problems"), 1):
        if not isinstance(item, Problem):
            found = _core.select_problems([path_text(item)])
        elif item.name:
            found = [item._native()]
        else:
            found = [
                item._native().renamed(f"problem-{position}" if "problem" in chosen else "problem")
            ]
        for problem in found:
            earlier = chosen.setdefault(problem.name, problem)
            if earlier is not problem and earlier.text() != problem.text():
                raise ValueError(f"two problems are named '{problem.name}'; give one another name")
    return list(chosen.values())


def _chosen_solvers(items: Any) -> list[object]:
    chosen: dict[str, object] = {}
    for item in _listed(items, "solvers"):
        if isinstance(item, str):
            chosen |= {name: name for name in _core.select_solvers([item])}
            continue
        function = FunctionSolver(item)
        if function.name in (*chosen, *_core.select_solvers([])):
            raise ValueError(
                f"there is already a solver named '{function.name}'; "
                "give the function another __name__"
            )
        chosen[function.name] = function
    return list(chosen.values())


def _in_child_process(work: Callable[[], str]) -> str:
    """The library forks for each pair, and knows nothing of Python's threads and locks.

    A child that Python itself has forked has one thread only, which makes that safe. It also has
    every function of this process, so none is pickled. Meanwhile this process only waits.
    """
    for stream in filter(None, (sys.stdout, sys.stderr)):
        stream.flush()
    with tempfile.TemporaryFile("w+", encoding="utf-8") as reply:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            child = os.fork()
        if child == 0:
            code = 1
            try:
                # A notebook's streams rely on a thread that this process does not have.
                sys.stdout = sys.stderr = open(os.devnull, "w", errors="replace")  # noqa: SIM115
                signal.set_wakeup_fd(-1)
                try:
                    json.dump({"text": work()}, reply)
                except Exception as error:
                    json.dump({"error": str(error), "bad": isinstance(error, ValueError)}, reply)
                reply.flush()
                code = 0
            finally:
                os._exit(code)
        try:
            with contextlib.suppress(ChildProcessError):  # SIGCHLD may be ignored.
                os.waitpid(child, 0)
        except BaseException:
            # The library's own watchers then end the pairs that are running.
            with contextlib.suppress(ProcessLookupError, ChildProcessError):
                os.kill(child, signal.SIGKILL)
                os.waitpid(child, 0)
            raise
        reply.seek(0)
        said = json.loads(reply.read() or '{"error": "the process of the run was killed"}')
    if "error" in said:
        raise (ValueError if said.get("bad") else RuntimeError)(said["error"])
    return str(said["text"])


def run(
    problems: Problem | Path | Iterable[Problem | Path] = "papers",
    solvers: str | SolverFunction | Iterable[str | SolverFunction] = "*",
    tol: float = 1e-4,
    *,
    steps: int | None = None,
    time_limit: float = 60,
    repeat: int = 0,
    options: Options | None = None,
    published: bool = False,
    optimality: bool = False,
    optima: Mapping[str, float] | None = None,
    jobs: int | None = None,
) -> Results:
    """Runs each solver on each problem, each pair in a process of its own.

    A function is called as `function(problem, tol)`, with a problem that is minimised and has no
    name. It returns columns as for `verify`, and may add the keys `status`, `message`, `iterations`
    and `claimed_cost`. An exception or a hang costs one record, whose `message` has the traceback.

    Args:
        problems: Problems, catalogue names, globs, collections, files and folders.
        solvers: names, globs and functions.
        tol: the accuracy wanted in the cost and the constraints.
        steps: exactly so many equal intervals. A function gets it as the keyword `steps`.
        time_limit: seconds for each solve.
        repeat: one warm-up, then the median time of so many solves.
        options: each goes to the solvers that have it.
        published: run each paper's method with none of our extensions.
        optimality: check whether each feasible answer is optimal.
        optima: true optimal costs by the problems' names. The catalogue's are known.
        jobs: pairs at a time; by default one for each processor.
    """
    natives, entries = _chosen_problems(problems), _chosen_solvers(solvers)
    settings = settings_of(
        options,
        tol=tol,
        steps=steps,
        time_limit=time_limit,
        repeat=repeat,
        published=published,
        optimality=optimality,
    )
    if jobs is not None and jobs not in range(1, 257):
        raise ValueError(f"jobs must be from 1 to 256, not {jobs!r}")
    costs = {str(name): optimum_of(cost) for name, cost in (optima or {}).items()}
    return Results(_in_child_process(lambda: _core.run(natives, entries, settings, costs, jobs)))
