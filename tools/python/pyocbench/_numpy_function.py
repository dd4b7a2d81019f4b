"""Compiled functions of NumPy arrays, with exact derivatives."""

import threading
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._model import Array, Inputs


class Function:
    """A function of (t, x, u, p), from `Problem.to_numpy`. A cost gives a number, others a vector.

    The last axis of x, u and p runs over the variables. Any axes before it broadcast with t, so one
    call evaluates many points. u or p may be left out if the function does not use it.
    """

    def __init__(self, name: str, terms: _core.Terms, inputs: Inputs) -> None:
        self._name, self._terms, self._is_cost = name, terms, name.endswith("cost")
        self._sizes = [len(names) for names in inputs]
        self._needs = (True, *terms.uses_controls_and_parameters(), True)
        self._per_thread = threading.local()  # Compiled code belongs to the thread that made it.

    def __call__(
        self, t: ArrayLike, x: ArrayLike, u: ArrayLike | None = None, p: ArrayLike | None = None
    ) -> Array:
        """The values."""
        values = self._evaluate("values", self._terms, t, x, u, p)
        return values[..., 0][()] if self._is_cost else values

    def jacobian(
        self, t: ArrayLike, x: ArrayLike, u: ArrayLike | None = None, p: ArrayLike | None = None
    ) -> Array:
        """The first derivatives, with a column for each entry of x, u and p in turn."""
        terms, rows, columns = self._first_derivatives
        entries = self._evaluate("jacobian", terms, t, x, u, p)
        matrix = np.zeros((*entries.shape[:-1], self._terms.size, sum(self._sizes)))
        matrix[..., rows, columns] = entries
        return matrix[..., 0, :] if self._is_cost else matrix

    def hessian(
        self,
        t: ArrayLike,
        x: ArrayLike,
        u: ArrayLike | None = None,
        p: ArrayLike | None = None,
        weights: ArrayLike | None = None,
    ) -> Array:
        """The second derivatives of the values' weighted sum. The weights default to 1."""
        terms, rows, columns = self._second_derivatives
        weights = np.ones(self._terms.size) if weights is None else weights
        entries = self._evaluate("hessian", terms, t, x, u, p, weights)
        matrix = np.zeros((*entries.shape[:-1], sum(self._sizes), sum(self._sizes)))
        matrix[..., rows, columns] = matrix[..., columns, rows] = entries
        return matrix

    @cached_property
    def _first_derivatives(self) -> tuple[_core.Terms, list[int], list[int]]:
        return self._terms.jacobian()

    @cached_property
    def _second_derivatives(self) -> tuple[_core.Terms, list[int], list[int]]:
        return self._terms.hessian()

    def _evaluate(
        self, key: str, terms: _core.Terms, t: ArrayLike, *vectors: ArrayLike | None
    ) -> Array:
        parts = [np.asarray(t, float)[..., None]]
        labels, sizes = ("x", "u", "p", "weights"), (*self._sizes, self._terms.size)
        for vector, label, size, is_needed in zip(
            vectors, labels, sizes, self._needs, strict=False
        ):
            if vector is None and is_needed:
                raise ValueError(f"{self._name} needs {label}")
            parts.append(np.zeros(size) if vector is None else np.array(vector, float, ndmin=1))
            if parts[-1].shape[-1] != size:
                raise ValueError(
                    f"the last axis of {label} must have the length {size}, "
                    f"but its shape is {parts[-1].shape}"
                )
        shapes = {part.shape[:-1] for part in parts} - {()}
        shape = np.broadcast_shapes(*shapes) if len(shapes) > 1 else next(iter(shapes), ())
        points, start = np.empty((*shape, sum(part.shape[-1] for part in parts))), 0
        for part in parts:
            points[..., start : start + part.shape[-1]] = part
            start += part.shape[-1]
        outputs = np.empty((*shape, terms.size))
        if outputs.size:
            compiled = vars(self._per_thread)
            if key not in compiled:
                compiled[key] = terms.compile()
            compiled[key].evaluate(points.reshape(-1, start), outputs.reshape(-1, terms.size))
        return outputs

    def __repr__(self) -> str:
        return f"<Function {self._name}(t, x, u, p)>"
