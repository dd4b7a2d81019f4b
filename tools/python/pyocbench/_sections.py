"""What can be said both of a whole problem and of one phase."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from ._document import Document
from ._expression import Expression, Relation, Values, as_expression

if TYPE_CHECKING:
    from ._problem import Problem


def spread(values: Values, count: int, what: str) -> list[Any]:
    """One value for each of `count` variables, from a single value or from so many."""
    if type(values).__module__.startswith("casadi") and not hasattr(values, "full"):
        as_expression(values)  # NumPy's own error about a symbol would not give the remedy.
    items = np.asarray(values, dtype=object)
    if items.ndim > 0 and items.size != count:
        raise ValueError(f"{what} has {items.size} values for {count} variables")
    return list(items.ravel()) if items.ndim > 0 else [items.item()] * count


def relations_in(given: Any) -> Iterator[Relation]:
    if isinstance(given, list | tuple | np.ndarray):
        for item in given:
            yield from relations_in(item)
    elif isinstance(given, Relation):
        yield given
    else:
        raise ValueError(f"expected a comparison of expressions, such as x <= 1, not {given!r:.80}")


class Sections:
    def _edit(self, *keys: str) -> Document:
        """The table under these keys, which is about to be changed."""
        raise NotImplementedError

    def _whole(self) -> Problem:
        raise NotImplementedError

    def _set(self, variables: Values, **keys: Values) -> None:
        places = self._whole()._places(variables)
        changes: list[Document] = [{} for _ in places]
        for key, values in keys.items():
            for change, value in zip(changes, spread(values, len(places), key), strict=True):
                if value is not None:
                    convert = relations_in if key == "equation" else None
                    change[key] = next(convert(value)) if convert else as_expression(value)
        for (section, name), change in zip(places, changes, strict=True):
            self._edit(section, name).update(change)

    def rate(self, state: Values, value: Values) -> None:
        """Sets the time derivative of a state, or those of an array or a list of states."""
        self._whole()._places(state, "states")
        self._set(state, rate=value)

    def equation(self, algebraic: Values, relation: Values) -> None:
        """Sets the equality that determines an algebraic variable, or those of several."""
        self._whole()._places(algebraic, "algebraics")
        self._set(algebraic, equation=relation)

    def set(
        self,
        variable: Values,
        *,
        initial: Values = None,
        final: Values = None,
        lower: Values = None,
        upper: Values = None,
        guess: Values = None,
        scale: Values = None,
    ) -> None:
        """Changes what was said of one or several variables. None leaves a value as it is."""
        self._set(
            variable,
            initial=initial,
            final=final,
            lower=lower,
            upper=upper,
            guess=guess,
            scale=scale,
        )

    def constrain(self, *, path: Values = (), terminal: Values = (), initial: Values = ()) -> None:
        """Adds constraints that hold at every time, at the end, or at the start.

        Each is a comparison by `==`, `<=` or `>=`, or an array or a list of them.
        """
        given = {"path": path, "terminal": terminal, "initial": initial}
        for key, relations in {key: list(relations_in(one)) for key, one in given.items()}.items():
            if relations:
                self._edit("constraints").setdefault(key, []).extend(relations)


class Phase(Sections):
    """A stretch of the horizon, from `Problem.phase`. It changes only what it names.

    Its rates, equations, bounds, guesses and running cost replace the problem's. Its constraints,
    final values and terminal cost hold or count too, the terminal ones at the phase's end.
    """

    def __init__(self, problem: Problem, name: str) -> None:
        self._problem, self._name = problem, name

    def _edit(self, *keys: str) -> Document:
        return self._problem._edit("phases", self._name, *keys)

    def _whole(self) -> Problem:
        return self._problem

    def jump(self, state: Values, value: Values) -> None:
        """Sets states at the phase's start, all from the values just before it."""
        places = self._problem._places(state, "states")
        for (_, name), after in zip(places, spread(value, len(places), "jump"), strict=True):
            self._edit("jump")[name] = as_expression(after)

    def replace(self, definition: Expression, value: Values) -> None:
        """Gives what `Problem.define` returned another value in this phase."""
        places = self._problem._places(definition, "definitions")
        for (_, name), new in zip(places, spread(value, len(places), "value"), strict=True):
            self._edit("definitions")[name] = as_expression(new)

    def cost(self, *, terminal: Values = None, running: Values = None) -> None:
        """Sets the phase's costs, in the sense of the whole problem."""
        for key, value in ("terminal", terminal), ("running", running):
            if value is not None:
                self._edit("cost")[key] = as_expression(value)

    def __repr__(self) -> str:
        return f"<Phase {self._name!r}>"
