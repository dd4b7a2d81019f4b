"""Reads the expressions of a request. They are data: no text is ever run as Python."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

Functions = Mapping[str, Callable[..., Any]]

# Each mark's binding strength and operation. "negate" is the minus of -x.
OPERATORS: dict[str, tuple[int, Callable[..., Any]]] = {
    "<": (0, operator.lt),
    "<=": (0, operator.le),
    ">": (0, operator.gt),
    ">=": (0, operator.ge),
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "negate": (3, operator.neg),
    "^": (4, operator.pow),
}
UNARY = "sin cos tan asin acos atan sinh cosh tanh exp log sqrt abs"
ARITY = dict.fromkeys(UNARY.split(), 1) | {"atan2": 2, "min": 2, "max": 2}
TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)"
    r"|(?P<name>[A-Za-z_\x80-\U0010ffff][0-9A-Za-z_\x80-\U0010ffff]*)(?P<call> *\()?"
    r"|(?P<mark>\*\*|[<>]=|\S)"
)


def functions_of(library: Any) -> Functions:
    """The format's functions in NumPy or CasADi, which spell them alike, and its numbers."""
    spelling = {"asin": "arcsin", "acos": "arccos", "atan": "arctan", "atan2": "arctan2"}
    spelling |= {"abs": "fabs", "min": "fmin", "max": "fmax"}
    functions = {name: getattr(library, spelling.get(name, name)) for name in ARITY}
    # Python's own numbers would raise an exception at 1/0, and make (-1)^0.5 complex.
    return functions | {"number": getattr(library, "float64", None) or library.SX}


class Formula:
    """An expression in postfix order. Nothing recurses, so a sum may have any length."""

    def __init__(self, text: str, arity: Mapping[str, int] = ARITY) -> None:
        self.arity = arity
        self.steps: list[tuple[str, Any]] = []
        pending: list[tuple[str, str]] = []
        wants_operand = True
        for token in TOKEN.finditer(text):
            mark = "^" if token["mark"] == "**" else token["mark"]
            if wants_operand and token["call"] and token["name"] in arity:
                pending += [("function", token["name"]), ("bracket", "(")]
            elif wants_operand and not mark and not token["call"]:
                name = token["name"]
                self.steps.append(("name", name) if name else ("number", float(token["number"])))
                wants_operand = False
            elif wants_operand and mark in ("(", "-"):
                pending.append(("bracket", "(") if mark == "(" else ("operator", "negate"))
            elif not wants_operand and mark in OPERATORS:
                self._release(pending, OPERATORS[mark][0] + (mark == "^"))
                pending.append(("operator", mark))
                wants_operand = True
            elif not wants_operand and mark in (",", ")") and self._release(pending, 0):
                wants_operand = mark == ","
                if mark == ")":
                    pending.pop()
                    if pending and pending[-1][0] == "function":
                        self.steps.append(pending.pop())
            else:
                raise ValueError(f"unexpected {token[0]!r} in the expression {text[:80]!r}")
        if wants_operand or self._release(pending, 0):
            raise ValueError(f"the expression {text[:80]!r} is unfinished")

    def _release(self, pending: list[tuple[str, str]], strength: int) -> bool:
        """Emits the operators that bind at least so strongly, and tells if anything is left."""
        while pending and pending[-1][0] == "operator" and OPERATORS[pending[-1][1]][0] >= strength:
            self.steps.append(pending.pop())
        return bool(pending)

    def __call__(self, names: Mapping[str, Any], functions: Functions) -> Any:
        stack: list[Any] = []
        for kind, item in self.steps:
            if kind == "number":
                stack.append(functions["number"](item))
            elif kind == "name":
                stack.append(functions["number"](math.pi) if item == "pi" else names[item])
            else:
                operation = functions[item] if kind == "function" else OPERATORS[item][1]
                count = self.arity[item] if kind == "function" else 1 if item == "negate" else 2
                stack[-count:] = [operation(*stack[-count:])]
        (value,) = stack
        return value
