"""The `ocbench` command. It stands outside pyocbench, so that it starts without importing NumPy."""

import importlib.util
import os
import signal
import sys


def program() -> str:
    """The path of the compiled program that came with the package."""
    package = importlib.util.find_spec("pyocbench")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("pyocbench is not installed")
    return os.path.join(os.path.dirname(package.origin), "bin", "ocbench")


def main() -> None:
    """Replaces this process with the program."""
    # Python ignores these two signals, and the program would inherit that.
    for number in signal.SIGPIPE, signal.SIGXFSZ:
        signal.signal(number, signal.SIG_DFL)
    os.execv(program(), ["ocbench", *sys.argv[1:]])
