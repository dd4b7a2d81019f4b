"""A problem, kept as the sections of a problem file until the C++ library needs it."""

from __future__ import annotations

import html
import math
import os
import tomllib
import uuid
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._document import NAMED_SECTIONS, Document, read_document, with_texts
from ._expression import Expression, Values, as_array, as_expression, elementwise
from ._foreign import casadi_function, sympy_function
from ._model import Model
from ._numpy_function import Function
from ._sections import Phase, Sections

Path: TypeAlias = str | os.PathLike[str]


class Problem(Sections):
    """An optimal control problem. It can say all that a problem file can.

    Each method that declares a variable returns it as an `Expression`. With `size=n` it declares
    NAME0, NAME1 and so on, returns a NumPy array, and takes one value or n for each other keyword.
    The problem is checked when it is first used, and a mistake then raises ValueError.
    """

    def __init__(self, name: str | None = None, *, title: str = "", source: str = "") -> None:
        about = {"name": name, "title": title, "source": source}
        self._document: Document | None = {key: str(text) for key, text in about.items() if text}
        self._checked: _core.Problem | None = None
        self._owner = uuid.uuid4()  # Unlike an address, it survives copying and pickling.
        self._vectors: dict[str, list[str]] = {}

    @classmethod
    def _of(cls, checked: _core.Problem) -> Problem:
        problem = cls()
        problem._document, problem._checked = None, checked
        return problem

    def _native(self) -> _core.Problem:
        if self._checked is None:
            self._checked = read_document(self._sections(), self._owner)
        return self._checked

    def _sections(self) -> Document:
        if self._document is None:
            self._document = tomllib.loads(self._native().text())
        return self._document

    def _edit(self, *keys: str) -> Document:
        table = self._sections()
        self._checked = None
        for key in keys:
            table = table.setdefault(key, {})
        return table

    def _whole(self) -> Problem:
        return self

    def _section_of(self, name: str) -> str | None:
        return next((one for one in NAMED_SECTIONS if name in self._sections().get(one, ())), None)

    def _places(self, variables: Values, wanted: str | None = None) -> list[tuple[str, str]]:
        """The section and the name of each variable."""
        places = []
        for one in np.asarray(variables, dtype=object).ravel():
            is_ours = getattr(one, "_owner", None) == self._owner and one._kind == "name"
            section = self._section_of(one._label) if is_ours else None
            if section is None or (section != wanted if wanted else section == "definitions"):
                raise ValueError(
                    f"{one!r:.80} is not one of this problem's {wanted or 'variables'}"
                )
            places.append((section, one._label))
        return places

    def _check_is_new(self, name: str) -> None:
        if not isinstance(name, str):
            raise ValueError(f"a name must be a string, not {name!r:.80}")
        if (
            self._section_of(name)
            or name in self._vectors
            or name in self._sections().get("tables", ())
        ):
            raise ValueError(f"the name '{name}' is used twice")

    def _declare(self, section: str, name: str, size: int | None, **keys: Values) -> Any:
        if size is not None and not (isinstance(size, int | np.integer) and size > 0):
            raise ValueError(f"size must be a positive whole number, not {size!r}")
        names = [name] if size is None else [f"{name}{i}" for i in range(size)]
        for one in name, *names:
            self._check_is_new(one)
        self._edit(section).update({one: {} for one in names})
        try:
            self._set([self[one] for one in names], **keys)
        except ValueError:
            for one in names:
                del self._edit(section)[one]
            raise
        if size is not None:
            self._vectors[name] = names
        return self[name]

    def state(
        self,
        name: str,
        *,
        initial: Values = None,
        final: Values = None,
        lower: Values = None,
        upper: Values = None,
        guess: Values = None,
        scale: Values = None,
        size: int | None = None,
    ) -> Any:
        """Declares a state, which needs a `rate`. An end value that is left out is free."""
        keys = {"lower": lower, "upper": upper, "guess": guess, "scale": scale}
        return self._declare("states", name, size, initial=initial, final=final, **keys)

    def control(
        self,
        name: str,
        *,
        lower: Values = None,
        upper: Values = None,
        guess: Values = None,
        scale: Values = None,
        size: int | None = None,
    ) -> Any:
        """Declares a control. Its guess may use the time and parameters."""
        return self._declare(
            "controls", name, size, lower=lower, upper=upper, guess=guess, scale=scale
        )

    def parameter(
        self,
        name: str,
        *,
        lower: Values = None,
        upper: Values = None,
        guess: Values = None,
        scale: Values = None,
        size: int | None = None,
    ) -> Any:
        """Declares an unknown constant, which the solver chooses."""
        return self._declare(
            "parameters", name, size, lower=lower, upper=upper, guess=guess, scale=scale
        )

    def algebraic(
        self,
        name: str,
        *,
        lower: Values = None,
        upper: Values = None,
        guess: Values = None,
        scale: Values = None,
        size: int | None = None,
    ) -> Any:
        """Declares an algebraic variable, which needs an `equation` of index 1."""
        return self._declare(
            "algebraics", name, size, lower=lower, upper=upper, guess=guess, scale=scale
        )

    def define(self, name: str, value: Values) -> Any:
        """Names a constant or an expression, so that it can be measured, or replaced in a phase."""
        self._check_is_new(name)
        self._edit("definitions")[name] = as_expression(value)
        return self[name]

    def table(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        z: ArrayLike | None = None,
        *,
        interpolation: str = "linear",
    ) -> Callable[..., Any]:
        """Returns the function y(x), or z(x, y) with a row of z for each x, of expressions.

        `interpolation` is "linear", "previous", "natural", "not-a-knot" or "pchip".
        """
        self._check_is_new(name)
        data = {"x": x, "y": y} | ({} if z is None else {"z": z})
        lists = {key: np.asarray(values, float).tolist() for key, values in data.items()}
        self._edit("tables")[name] = lists | {"interpolation": str(interpolation)}

        def look_up(*arguments: Values) -> Expression:
            return Expression("call", tuple(map(as_expression, arguments)), name, self._owner)

        return lambda *arguments: as_array(elementwise(look_up, *arguments))

    def measure(
        self, quantity: Values, t: ArrayLike, values: ArrayLike, *, weight: float = 1
    ) -> None:
        """Adds weight * (quantity - value)^2 to the cost for each reading that is not NaN.

        The quantity is a state, an algebraic variable, or an expression without controls.
        """
        times, readings = (np.asarray(one, float).ravel().tolist() for one in (t, values))
        if len(times) != len(readings):
            raise ValueError(f"there are {len(readings)} readings for {len(times)} times")
        quantity, columns = as_expression(quantity), self._edit("measurements")
        name = quantity._label if quantity._kind == "name" else "t"
        if name in ("t", "weights", "file", *columns) or quantity._owner != self._owner:
            name = self.define(f"measured_{len(columns)}", quantity)._label
        earlier = len(columns.setdefault("t", []))
        for key in columns.keys() - {"weights"}:
            columns[key] += times if key == "t" else [math.nan] * len(times)
        columns[name] = [math.nan] * earlier + readings
        self._edit("measurements", "weights")[name] = as_expression(weight)

    def phase(self, name: str, *, until: Values = None) -> Phase:
        """Adds the next phase, or returns the one of that name. All but the last need `until`.

        That is the time of its end: a number or a parameter.
        """
        self._edit("phases", str(name)).update(
            {} if until is None else {"until": as_expression(until)}
        )
        return Phase(self, str(name))

    def minimize(self, *, terminal: Values = 0, running: Values = 0, scale: float = 1) -> None:
        """Sets the cost: `terminal` plus the integral of `running`.

        Below `scale`, errors in the cost count absolutely and not relatively.
        """
        keys = {"terminal": terminal, "running": running, "scale": scale}
        self._edit()["cost"] = {key: as_expression(value) for key, value in keys.items()}

    def maximize(self, *, terminal: Values = 0, running: Values = 0, scale: float = 1) -> None:
        """As `minimize`, in the other sense. Results give the cost as it is, not negated."""
        self.minimize(terminal=terminal, running=running, scale=scale)
        self._edit("cost")["sense"] = "maximize"

    def _time(self, end: str, default: float | None) -> Any:
        value = self._sections().get("time", {}).get(end, default)
        if isinstance(value, Expression):
            return value._label if value._kind == "number" else value
        return self[value] if isinstance(value, str) else value

    @property
    def initial_time(self) -> Any:
        """A number, 0 by default, or a parameter."""
        return self._time("initial", 0.0)

    @initial_time.setter
    def initial_time(self, value: Values) -> None:
        self._edit("time")["initial"] = as_expression(value)

    @property
    def final_time(self) -> Any:
        """A number or a parameter. It must be set."""
        return self._time("final", None)

    @final_time.setter
    def final_time(self, value: Values) -> None:
        self._edit("time")["final"] = as_expression(value)

    @property
    def name(self) -> str:
        """The name in records and reports. It is empty for the problem that a solver gets."""
        return (
            self._native().name if self._document is None else str(self._document.get("name", ""))
        )

    @name.setter
    def name(self, value: str) -> None:
        self._edit()["name"] = str(value)

    def __getitem__(self, name: str) -> Any:
        """The variable, the array of variables or the definition of that name."""
        if name in self._vectors:
            return as_array(np.array([self[one] for one in self._vectors[name]], dtype=object))
        if self._section_of(name) is None:
            known = [one for section in NAMED_SECTIONS for one in self._sections().get(section, ())]
            raise KeyError(f"the problem has no '{name}'{_core.suggestion(str(name), known)}")
        return Expression("name", (), name, self._owner)

    def to_toml(self) -> str:
        """The text of a problem file that states the same problem, with its data inline."""
        return self._native().text()

    def to_numpy(self, phase: str | None = None) -> Model[Function]:
        """The problem, or one phase of it, as compiled NumPy functions with exact derivatives."""
        return Model(self._native(), phase, Function)

    def to_casadi(self, phase: str | None = None) -> Model[Any]:
        """The problem, or one phase of it, as CasADi `SX` functions of (t, x, u, p)."""
        return Model(self._native(), phase, casadi_function)

    def to_sympy(self, phase: str | None = None) -> Model[Any]:
        """The problem, or one phase of it, as SymPy matrices in real symbols of the same names."""
        return Model(self._native(), phase, sympy_function)

    # Without fixed attributes, a misspelt `final_time` would be accepted and do nothing.
    def __setattr__(self, name: str, value: Any) -> None:
        if not name.startswith("_") and not isinstance(getattr(type(self), name, None), property):
            known = ["initial_time", "final_time", "name"]
            raise AttributeError(
                f"a problem's '{name}' cannot be set{_core.suggestion(name, known)}"
            )
        super().__setattr__(name, value)

    def __getstate__(self) -> dict[str, Any]:
        # Texts are flat, whereas a long sum is too deep a chain for pickle.
        sections = with_texts(self._sections(), self._owner)
        return vars(self) | {
            "_document": sections,
            "_checked": None,
            "_vectors": dict(self._vectors),
        }

    def __repr__(self) -> str:
        return f"<Problem {self.name!r}>" if self.name else "<Problem>"

    def _repr_html_(self) -> str:
        try:
            text = self.to_toml()
        except ValueError as error:
            text = f"{self!r}\n{error}"
        return f"<pre>{html.escape(text)}</pre>"


def load(name_or_path: Path) -> Problem:
    """A problem from the catalogue or from a TOML file. It can be changed like any other."""
    return Problem._of(_core.open_problem(path_text(name_or_path)))


def path_text(path: Path) -> str:
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"expected a name or a path, not {path!r:.80}")
    return os.fspath(path)


def as_problem(problem: Problem | Path) -> Problem:
    return problem if isinstance(problem, Problem) else load(problem)
