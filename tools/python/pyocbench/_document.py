"""Hands a problem's sections to the C++ reader, which makes every check."""

import itertools
import re
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from . import _core
from ._expression import Expression, Relation
from ._printing import Node, Printer, operands_first, toml_text

# The sections of a problem file, whose values may also be expressions and relations.
Document = dict[str, Any]

NAMED_SECTIONS = ("states", "controls", "algebraics", "parameters", "constants", "definitions")
# With more numbers than this, data go through files, so that the text stays within its limit.
MOST_INLINE_NUMBERS = 20_000


def _mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    """A copy of nested dicts and lists, with each other value changed."""
    if isinstance(value, dict):
        return {key: _mapped(item, change) for key, item in value.items()}
    return [_mapped(item, change) for item in value] if isinstance(value, list) else change(value)


def _formulas_in(value: Any) -> Iterator[Node]:
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _formulas_in(item)
    elif isinstance(value, Relation):
        yield from (value.left, value.right)
    elif isinstance(value, Expression):
        yield value


def with_texts(document: Document, owner: object) -> Document:
    nodes = operands_first(_formulas_in(document))
    for node in nodes:
        if node._owner not in (None, owner):
            raise ValueError(f"'{node._label}' belongs to another problem")
    taken = {name for section in (*NAMED_SECTIONS, "tables") for name in document.get(section, ())}
    free_names = (name for i in itertools.count(1) if (name := f"_{i}") not in taken)
    parts: dict[str, str] = {}

    def name_part(text: str) -> str:
        parts[name := next(free_names)] = text
        return name

    def written(value: Any) -> Any:
        if isinstance(value, Relation):
            return f"{printer.text(value.left)} {value.mark} {printer.text(value.right)}"
        if isinstance(value, Expression):
            return value._label if value._kind == "number" else printer.text(value)
        return value

    printer = Printer(nodes, name_part)
    texts: Document = _mapped(document, written)
    texts["definitions"] = texts.get("definitions", {}) | parts
    return texts


def _move_data_to_files(texts: Document, folder: Path) -> None:
    def save(name: str, heading: list[Any], columns: list[Any]) -> str:
        rows = [heading, *itertools.zip_longest(*columns, fillvalue="")]
        (folder / name).write_text("".join(",".join(map(str, row)) + "\n" for row in rows), "utf-8")
        return name

    for i, table in enumerate(texts.get("tables", {}).values()):
        x, y = table.pop("x"), table.pop("y")
        if "z" in table:
            table["grid"] = save(f"table-{i}.csv", ["x", *y], [x, *np.transpose(table.pop("z"))])
        else:
            table |= {"file": save(f"table-{i}.csv", ["x", "y"], [x, y]), "x": "x", "y": "y"}
    if readings := texts.get("measurements"):
        names = [name for name in readings if name != "weights"]
        readings["file"] = save("readings.csv", names, [readings.pop(name) for name in names])


def _count_of_data(texts: Document) -> int:
    sections = [*texts.get("tables", {}).values(), texts.get("measurements", {})]
    return sum(int(np.size(numbers)) for section in sections for numbers in section.values())


def read_document(document: Document, owner: object) -> _core.Problem:
    texts = with_texts(document, owner)
    try:
        if _count_of_data(texts) <= MOST_INLINE_NUMBERS:
            return _core.parse_problem(toml_text(texts), "problem.toml")
        with tempfile.TemporaryDirectory() as folder:
            _move_data_to_files(texts, Path(folder))
            return _core.parse_problem(toml_text(texts), f"{folder}/problem.toml")
    except ValueError as error:
        # The user has never seen that file, so its name and line would be of no help.
        raise ValueError(re.sub(r"^.*?problem\.toml(:\d+)*: ", "", str(error))) from None
