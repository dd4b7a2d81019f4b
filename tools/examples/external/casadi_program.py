"""A nonlinear program made of small blocks, each repeated along the mesh.

Each block's derivatives are expanded into scalar operations once, and looped over. That does the
arithmetic of a wholly expanded program, in code small enough to compile in seconds for any mesh.
"""

import hashlib
import os
import platform
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray

Indices = NDArray[np.int64]
COMPILER = ["cc", "-O3", "-march=native", "-fno-math-errno", "-fPIC", "-shared"]


@dataclass
class Block:
    """A term of the cost and some rows, in terms of a few variables and a time."""

    variables: Any
    share: Any
    cost: Any
    rows: Any
    columns: Indices  # the program's variables that it has: one column for each place
    shares: Any  # the time of each place

    def functions(self, name: str, triangular: bool) -> tuple[dict[str, Any], dict[str, Any]]:
        """Its functions over all places, and the patterns of the derivatives at one."""
        z, weight, multipliers = self.variables, ca.SX.sym("w"), ca.SX.sym("m", self.rows.numel())
        hessian, slope = ca.hessian(weight * self.cost + ca.dot(multipliers, self.rows), z)
        hessian = ca.triu(hessian) if triangular else hessian
        jacobian = ca.jacobian(self.rows, z)
        outputs = {
            "f": [self.cost],
            "g": [self.rows],
            "grad_f": [self.cost, ca.gradient(self.cost, z)],
            "jac_g": [self.rows, jacobian.nz[:]],
            "hess_l": ([] if triangular else [slope]) + [hessian.nz[:]],
        }
        functions = {}
        for key, values in outputs.items():
            inputs = [z, self.share] + ([weight, multipliers] if key == "hess_l" else [])
            dense = [ca.densify(ca.vec(value)) for value in values]
            one = ca.Function("one", inputs, dense, {"cse": True})
            functions[key] = one.map(f"{name}_{key}", "serial", len(self.shares), [], [])
        return functions, {"jac_g": jacobian.sparsity(), "hess_l": hessian.sparsity()}


def compiled(functions: list[dict[str, Any]], folder: Path) -> list[dict[str, Any]]:
    """The same functions in machine code, which is kept in `folder` for the next time."""
    generator = ca.CodeGenerator("program")
    for group in functions:
        for function in group.values():
            generator.add(function)
    source = generator.dump()
    # The host is in the key since the code is for this processor.
    key = hashlib.sha256(repr((source, COMPILER, platform.node())).encode()).hexdigest()
    library = folder.resolve() / f"{key[:32]}.so"
    if not library.exists():
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            command = [*COMPILER, "-x", "c", "-", "-o", f"{scratch}/new.so", "-lm"]
            subprocess.run(command, input=source.encode(), check=True)
            os.replace(f"{scratch}/new.so", library)
    return [{key: ca.external(f.name(), str(library)) for key, f in g.items()} for g in functions]


def summed(parts: list[tuple[Any, Any, Any]], shape: tuple[int, int], dense: bool = False) -> Any:
    """The matrix with the given rows, columns and values. Entries at one place add up."""
    rows, columns = (np.concatenate([part[i].ravel("F") for part in parts]) for i in (0, 1))
    values = ca.vertcat(*(ca.vec(part[2]) for part in parts))
    places = columns * shape[0] + rows
    entries = np.arange(shape[0] * shape[1]) if dense else np.unique(places)
    pattern = ca.Sparsity.triplet(*shape, list(entries % shape[0]), list(entries // shape[0]))
    if len(places) == 0:
        return ca.MX.zeros(pattern)
    if len(np.unique(places)) == len(places) == len(entries):
        return ca.sparsity_cast(values[np.argsort(places).tolist()], pattern)
    targets = np.searchsorted(entries, places).tolist()
    adder = ca.Sparsity.triplet(len(entries), len(places), targets, list(range(len(places))))
    return ca.sparsity_cast(ca.densify(ca.mtimes(ca.DM(adder, 1), values)), pattern)


def nlp_solver(blocks: list[Block], name: str, options: dict[str, Any], folder: Path | None) -> Any:
    """CasADi's solver of that name. The rows come block by block, and in each place by place."""
    triangular = name == "ipopt"
    made = [block.functions(f"block{i}", triangular) for i, block in enumerate(blocks)]
    functions = [group for group, _ in made]
    functions = compiled(functions, folder) if folder else functions
    size = 1 + int(max(block.columns.max() for block in blocks))
    count = sum(block.rows.numel() * len(block.shares) for block in blocks)
    x, p = ca.MX.sym("x", size), ca.MX.sym("p", 0)
    weight, multipliers = ca.MX.sym("w"), ca.MX.sym("m", count)

    results: dict[str, list[Any]] = {key: [] for key in functions[0]}
    gradients, slopes, jacobians, hessians = [], [], [], []
    first = 0
    for block, group, (_, patterns) in zip(blocks, functions, made, strict=True):
        columns, places, height = block.columns, len(block.shares), block.rows.numel()
        rows = first + np.arange(height * places).reshape(places, height).T
        own = ca.reshape(multipliers[first : first + rows.size, 0], height, places)
        first += rows.size
        z = ca.reshape(x[columns.ravel("F").tolist()], *columns.shape)
        inputs = [z, ca.DM(block.shares).T]
        for key, function in group.items():
            more = [ca.repmat(weight, 1, places), own] if key == "hess_l" else []
            results[key].append(function.call(inputs + more))
        gradients.append((columns, 0 * columns, results["grad_f"][-1][1]))
        slopes.append((columns, 0 * columns, results["hess_l"][-1][0]))
        i, j = patterns["jac_g"].get_triplet()
        jacobians.append((rows[i], columns[j], results["jac_g"][-1][1]))
        i, j = (columns[index] for index in patterns["hess_l"].get_triplet())
        i, j = (np.minimum(i, j), np.maximum(i, j)) if triangular else (i, j)
        hessians.append((i, j, results["hess_l"][-1][-1]))

    def cost(key: str) -> Any:
        return sum(ca.sum2(outputs[0]) for outputs in results[key])

    def constraints(key: str) -> Any:
        return ca.vertcat(*(ca.vec(outputs[0]) for outputs in results[key]))

    # Ipopt's interface and fatrop's differ in what comes with each derivative.
    gradient, hessian = summed(gradients, (size, 1), dense=True), summed(hessians, (size, size))
    slope = None if triangular else summed(slopes, (size, 1), dense=True)
    derivatives = {
        "nlp_grad_f": [cost("grad_f"), gradient] if triangular else [gradient],
        "nlp_jac_g": [constraints("jac_g"), summed(jacobians, (count, size))],
        "nlp_hess_l": [hessian] if triangular else [slope, hessian],
    }
    if not triangular:
        derivatives["nlp_grad"] = [cost("f"), constraints("g"), slope, ca.MX(0, 1)]
    given = {}
    for key, outputs in derivatives.items():
        more = [weight, multipliers] if key in ("nlp_hess_l", "nlp_grad") else []
        given[key] = ca.Function(key, [x, p, *more], outputs)
    options = options | {"cache": given, "no_nlp_grad": triangular, "calc_lam_p": False}
    return ca.nlpsol("solver", name, {"x": x, "f": cost("f"), "g": constraints("g")}, options)
