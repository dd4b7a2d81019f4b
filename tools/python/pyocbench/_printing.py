"""Writes formulas and sections in the syntax of problem files, for the C++ library to read."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable
from typing import Any

# A longer part of a formula is given a name. That keeps the text in step with the number of
# operations however much is shared, and its nesting within the reader's limit.
LONGEST_SHARED_TEXT = 60
LONGEST_TEXT = 400

STRENGTHS = {"<": 0, "<=": 0, ">": 0, ">=": 0, "+": 1, "-": 1, "*": 2, "/": 2, "^": 4}
NEGATION, ATOM = 3, 5


class Node:
    """One operation of a formula: a number, a name, an operator, a negation or a call."""

    __slots__ = ("_kind", "_operands", "_label", "_owner")

    def __init__(
        self, kind: str, operands: tuple[Node, ...], label: Any, owner: object = None
    ) -> None:
        self._kind, self._operands, self._label = kind, operands, label
        self._owner = owner  # It stands for the problem that declared the name or the table.


def operands_first(roots: Iterable[Node]) -> list[Node]:
    """Each node once. Nothing recurses, since a long sum is a deep chain."""
    order, seen = [], set()
    pending = [(root, False) for root in roots]
    while pending:
        node, is_ready = pending.pop()
        if is_ready:
            order.append(node)
        elif id(node) not in seen:
            seen.add(id(node))
            pending.append((node, True))
            pending.extend((operand, False) for operand in node._operands)
    return order


class Printer:
    """The texts of some formulas. `name_part` gets each long part, and returns its new name."""

    def __init__(self, nodes: list[Node], name_part: Callable[[str], str]) -> None:
        self._texts: dict[int, tuple[str, int]] = {}
        uses = Counter(id(operand) for node in nodes for operand in node._operands)
        for node in nodes:
            text, strength = self._written(node)
            longest = LONGEST_SHARED_TEXT if uses[id(node)] > 1 else LONGEST_TEXT
            if len(text) > longest and uses[id(node)] and node._operands and strength > 0:
                text, strength = name_part(text), ATOM
            self._texts[id(node)] = text, strength

    @staticmethod
    def excerpt(node: Node) -> str:
        return Printer(operands_first([node]), lambda _: "...").text(node)

    def text(self, node: Node, least_strength: int = 0) -> str:
        text, strength = self._texts[id(node)]
        return text if strength >= least_strength else f"({text})"

    def _written(self, node: Node) -> tuple[str, int]:
        label, operands = node._label, node._operands
        if node._kind == "number":
            is_negative = math.copysign(1, label) < 0
            return repr(label).removesuffix(".0"), NEGATION if is_negative else ATOM
        if node._kind == "name":
            return label, ATOM
        if node._kind == "call":
            return f"{label}({', '.join(map(self.text, operands))})", ATOM
        if node._kind == "negation":
            return "-" + self.text(operands[0], NEGATION + 1), NEGATION
        strength = STRENGTHS[label]
        left = self.text(operands[0], strength + (label == "^"))
        mark = f" {label} " if strength < 2 else label
        return left + mark + self.text(operands[1], strength + 1), strength


def toml_value(value: Any) -> str:
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, dict):
        return "{" + ", ".join(_pair(key, item) for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml_value, value)) + "]"
    return repr(float(value))


def _pair(key: str, value: Any) -> str:
    return (
        f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else toml_value(key)} = {toml_value(value)}"
    )


def toml_text(document: dict[str, Any]) -> str:
    lines = [_pair(key, value) for key, value in document.items() if not isinstance(value, dict)]
    for heading, section in document.items():
        if isinstance(section, dict) and section:
            lines += [f"[{heading}]", *(_pair(key, value) for key, value in section.items())]
    return "\n".join(lines) + "\n"
