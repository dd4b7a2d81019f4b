"""The time of `oc.solve` over that of the C++ call, on bullock-c. It needs pyocbench installed.

The two take turns in one process, so a change in the machine's speed affects both alike.
"""

import statistics
import time

import pyocbench as oc
from pyocbench import _core

TURNS = 200

problem = oc.load("bullock-c")
for optimality in True, False:
    settings = _core.Settings()
    settings.optimality, settings.optimum = optimality, _core.known_optimum(problem._native())
    library, ratios = [], []
    for _ in range(TURNS):
        library.append(_core.seconds_of_library_call(problem._native(), settings))
        start = time.perf_counter()
        oc.solve(problem, optimality=optimality)
        ratios.append((time.perf_counter() - start) / library[-1])
    print(
        f"optimality={optimality}: C++ {1e3 * statistics.median(library):.2f} ms, "
        f"Python over C++ {statistics.median(ratios):.3f}"
    )
