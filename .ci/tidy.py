"""Runs clang-tidy on all C++, skipping what has passed unchanged.

It checks the units that the build compiles, most of which join the files of a folder, and then the
files outside the build. A unit is unchanged if the project's files that it reaches, the
configuration and clang-tidy's version all are.
"""

import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

TOP = Path(__file__).resolve().parent.parent
CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "ocbench" / "tidy"
DATABASE = TOP / "build" / "tidy"
GCC_ONLY = "-fno-tree-loop-distribute-patterns"
LAYERS = ("problems", "solvers", "harness", "tools")
INCLUDE_FOLDERS = [TOP / layer / part for layer in LAYERS for part in ("", "include")]


def output_of(*command: str) -> str:
    return subprocess.run(command, cwd=TOP, check=True, capture_output=True, text=True).stdout


@cache
def included_by(file: Path) -> list[Path]:
    names = re.findall(r'^#include ["<](.+)[">]', file.read_text(encoding="utf-8"), re.MULTILINE)
    candidates = (folder / name for name in names for folder in [file.parent, *INCLUDE_FOLDERS])
    return [candidate for candidate in candidates if candidate.is_file()]


def fingerprint(file: Path, version: str) -> str:
    reached, pending = {file, TOP / ".clang-tidy"}, [file]
    while pending:
        new = set(included_by(pending.pop())) - reached
        reached |= new
        pending.extend(new)
    digest = hashlib.sha256(version.encode())
    for path in sorted(reached):
        if not path.is_relative_to(TOP / "build"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def passes(file: Path, version: str) -> bool:
    mark = CACHE / fingerprint(file, version)
    if mark.exists():
        return True
    # Fuzzers and examples are not in the build, and borrow a neighbour's flags.
    includes = [f"--extra-arg=-I{folder}" for folder in INCLUDE_FOLDERS]
    lenient = ["--extra-arg=-Wno-unknown-warning-option", "--extra-arg=-Wno-error"]
    command = ["clang-tidy", "-p", str(DATABASE), "--quiet", *includes, *lenient, str(file)]
    result = subprocess.run(command, cwd=TOP, check=False, capture_output=True, text=True)
    if result.returncode != 0:
        print(result.stdout or result.stderr, flush=True)
        return False
    mark.touch()
    return True


def commands_for_clang() -> str:
    """Copies the build's commands into DATABASE, without what clang would refuse."""
    text = (TOP / "build" / "compile_commands.json").read_text(encoding="utf-8")
    text = text.replace(GCC_ONLY, "")
    DATABASE.mkdir(exist_ok=True)
    (DATABASE / "compile_commands.json").write_text(text, encoding="utf-8")
    return text


def units() -> list[Path]:
    commands = json.loads(commands_for_clang())
    joined = [Path(entry["file"]) for entry in commands if "/Unity/" in entry["file"]]
    covered = {file for unit in joined for file in included_by(unit)}
    sources = [TOP / name for name in output_of("git", "ls-files", "*.cpp").splitlines()]
    return joined + [file for file in sources if file not in covered]


def main() -> int:
    version = output_of("clang-tidy", "--version")
    CACHE.mkdir(parents=True, exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(lambda unit: passes(unit, version), units()))
    print(f"clang-tidy: {sum(results)} of {len(results)} units pass")
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main())
