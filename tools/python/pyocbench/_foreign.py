"""Formulas from CasADi and SymPy, and ours in their terms."""

import functools
import operator
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from . import _core
from ._expression import Expression, Values, as_array, as_expression, call, elementwise, where
from ._model import Inputs
from ._optional import optional_module

Rules = Mapping[str, Callable[..., Any]]

ARITHMETIC: Rules = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "<": operator.lt,
    "<=": operator.le,
    "negate": operator.neg,
}
# The functions that all three libraries spell alike.
COMMON = (
    "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp log sqrt erf sign floor"
)


def _replayed(terms: _core.Terms, inputs: list[Any], rules: Rules) -> list[Any]:
    steps, outputs = terms.steps()
    values: list[Any] = []
    for name, first, second, numbers in steps:
        operands = [values[position] for position in (first, second) if position >= 0]
        if name == "input":
            values.append(inputs[int(numbers[0])])
        elif name == "number":
            values.append(rules[name](numbers[0]))
        else:
            values.append(
                rules[name](*operands, *([numbers] if name in ("piece", "entry") else []))
            )
    return [values[position] for position in outputs]


def casadi_function(name: str, terms: _core.Terms, inputs: Inputs) -> Any:
    ca = optional_module("casadi")
    rules = {
        **ARITHMETIC,
        **{one: getattr(ca, one) for one in [*COMMON.split(), "ceil", "log10"]},
        "abs": ca.fabs,
        "min": ca.fmin,
        "max": ca.fmax,
        "number": ca.SX,
        "when_true": lambda test, a: ca.if_else(test, a, 0),
        "when_false": lambda test, a: ca.if_else(test, 0, a),
        "piece": lambda a, breaks: ca.sum1(a >= ca.DM(breaks)) if breaks else ca.SX(0),
        "entry": lambda i, entries: ca.dot(i == ca.DM(range(len(entries))), ca.SX(ca.DM(entries))),
    }
    symbols = [[ca.SX.sym(one) for one in names] for names in (["t"], *inputs)]
    outputs = _replayed(terms, [one for group in symbols for one in group], rules)
    *arguments, result = (ca.vertcat(ca.SX(0, 1), *group) for group in (*symbols, outputs))
    return ca.Function(name, arguments, [result], ["t", "x", "u", "p"], [name])


def sympy_function(name: str, terms: _core.Terms, inputs: Inputs) -> Any:
    sp = optional_module("sympy")

    def pieces(cases: list[tuple[Any, Any]], otherwise: Any) -> Any:
        return sp.Piecewise(*cases, (otherwise, True))

    rules = {
        **ARITHMETIC,
        **{one: getattr(sp, one) for one in COMMON.split()},
        "abs": sp.Abs,
        "min": sp.Min,
        "max": sp.Max,
        "ceil": sp.ceiling,
        "log10": lambda a: sp.log(a, 10),
        "number": lambda a: sp.Integer(int(a)) if a.is_integer() else sp.Float(a),
        "when_true": lambda test, a: pieces([(a, test)], 0),
        "when_false": lambda test, a: pieces([(0, test)], a),
        "piece": lambda a, breaks: pieces([(i, a < b) for i, b in enumerate(breaks)], len(breaks)),
        "entry": lambda i, entries: pieces(
            [(entry, i <= k) for k, entry in enumerate(entries[:-1])], entries[-1]
        ),
    }
    symbols = [sp.Symbol(one, real=True) for names in (["t"], *inputs) for one in names]
    outputs = _replayed(terms, symbols, rules)
    return outputs[0] if name.endswith("cost") else sp.Matrix(len(outputs), 1, outputs)


def _ours(name: str) -> Callable[..., Expression]:
    return functools.partial(call, name)


def _truth(value: Expression) -> Expression:
    """1 where the value is not zero. CasADi's conditions are numbers."""
    is_truth = value._label == "if" and all(one._label in (0, 1) for one in value._operands[1:])
    return value if is_truth else abs(call("sign", value))


def _unless_zero(test: Expression, value: Expression) -> Any:
    if test._label == "if" and [one._label for one in test._operands[1:]] in ([1, 0], [0, 1]):
        branches = (value, 0) if test._operands[1]._label == 1 else (0, value)
        return call("if", test._operands[0], *branches)
    return where(abs(test) > 0, value, 0)


def _negated(test: Expression) -> Any:
    if test._label == "if" and all(one._label in (0, 1) for one in test._operands[1:]):
        return call("if", test._operands[0], *(1 - one._label for one in test._operands[1:]))
    return 1 - _truth(test)


CASADI_RULES: Rules = {
    **{one.upper(): _ours(one) for one in [*COMMON.split(), "ceil", "hypot"]},
    "ASSIGN": operator.pos,
    "ADD": operator.add,
    "SUB": operator.sub,
    "MUL": operator.mul,
    "DIV": operator.truediv,
    "NEG": operator.neg,
    "POW": operator.pow,
    "CONSTPOW": operator.pow,
    "SQ": lambda a: a**2,
    "TWICE": lambda a: 2 * a,
    "INV": lambda a: 1 / a,
    "FABS": abs,
    "FMIN": _ours("min"),
    "FMAX": _ours("max"),
    "LOG1P": np.log1p,
    "EXPM1": np.expm1,
    "FMOD": lambda a, b: call("sign", a) * (abs(a) % abs(b)),
    "COPYSIGN": lambda a, b: where(b < 0, -abs(a), abs(a)),
    "LT": lambda a, b: where(a < b, 1, 0),
    "LE": lambda a, b: where(a <= b, 1, 0),
    "EQ": lambda a, b: where(abs(a - b) > 0, 0, 1),
    "NE": lambda a, b: where(abs(a - b) > 0, 1, 0),
    "NOT": _negated,
    "AND": lambda a, b: _truth(a) * _truth(b),
    "OR": lambda a, b: call("max", _truth(a), _truth(b)),
    "IF_ELSE_ZERO": _unless_zero,
}


def from_casadi(function: Any, *arguments: Values) -> Any:
    """Calls a CasADi function on expressions, as in `p.rate(x, from_casadi(f, x, u))`.

    It must be an `SX` function, or one that can be expanded into one. Each output comes back as an
    expression or an array, and several outputs as a tuple.
    """
    ca = optional_module("casadi")
    if not isinstance(function, ca.Function):
        raise ValueError(f"expected a casadi.Function, not {function!r:.80}")
    if len(arguments) != function.n_in():
        raise ValueError(
            f"{function.name()} takes {function.n_in()} arguments, not {len(arguments)}"
        )
    try:
        f = function if function.is_a("SXFunction") else function.expand()
    except RuntimeError as error:
        raise ValueError(f"{function.name()} cannot be expanded into an SX function") from error
    inputs = []
    for i, argument in enumerate(arguments):
        entries = np.asarray(argument, dtype=object).ravel(order="F")
        if len(entries) != f.numel_in(i):
            raise ValueError(f"{f.name_in(i)} has {f.numel_in(i)} entries, not {len(entries)}")
        inputs.append([as_expression(entries[k]) for k in f.sparsity_in(i).find()])

    names = {getattr(ca, name): name[3:] for name in dir(ca) if name.startswith("OP_")}
    outputs = [np.full(f.numel_out(i), as_expression(0)) for i in range(f.n_out())]
    positions = [f.sparsity_out(i).find() for i in range(f.n_out())]
    work: dict[int, Expression] = {}
    for k in range(f.n_instructions()):
        name, reads, writes = (
            names[f.instruction_id(k)],
            f.instruction_input(k),
            f.instruction_output(k),
        )
        if name == "OUTPUT":
            outputs[writes[0]][positions[writes[0]][writes[1]]] = work[reads[0]]
        elif name == "INPUT":
            work[writes[0]] = inputs[reads[0]][reads[1]]
        elif name == "CONST":
            work[writes[0]] = as_expression(f.instruction_constant(k))
        elif name in CASADI_RULES:
            work[writes[0]] = CASADI_RULES[name](*(work[i] for i in reads))
        else:
            raise ValueError(f"{f.name()} uses CasADi's OP_{name}, which a problem cannot state")
    shaped = [one.reshape(f.size_out(i), order="F").squeeze() for i, one in enumerate(outputs)]
    results = tuple(as_array(one) if one.ndim else one.item() for one in shaped)
    return results[0] if len(results) == 1 else results


def _folded(function: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: functools.reduce(function, operands)


SYMPY_RULES: Rules = {
    **{one: _ours(one) for one in COMMON.split()},
    "Add": _folded(operator.add),
    "Mul": _folded(operator.mul),
    "Pow": lambda a, b: a.sqrt() if b._kind == "number" and b._label == 0.5 else a**b,
    "Abs": abs,
    "Min": _ours("min"),
    "Max": _ours("max"),
    "Mod": operator.mod,
    "ceiling": _ours("ceil"),
    "sec": lambda a: 1 / a.cos(),
    "csc": lambda a: 1 / a.sin(),
    "cot": lambda a: 1 / a.tan(),
    "erfc": lambda a: 1 - call("erf", a),
    "Heaviside": lambda a, at_zero=0.5: np.heaviside(a, at_zero),
}


def from_sympy(expression: Any, symbols: Mapping[Any, Values]) -> Any:
    """A SymPy expression, or a list or matrix of them, with our expressions for its symbols.

    `symbols` maps each symbol, or its name, to an expression or a number. A key may also be a
    function of time, such as x(t). No text is evaluated.
    """
    sp = optional_module("sympy")
    given = {key: as_expression(value) for key, value in symbols.items()}

    def chosen(test: Any, then: Any, otherwise: Any) -> Any:
        if isinstance(test, sp.And | sp.Or):
            first, rest = test.args[0], test.func(*test.args[1:])
            others = chosen(rest, then, otherwise)
            is_and = isinstance(test, sp.And)
            return chosen(first, others, otherwise) if is_and else chosen(first, then, others)
        comparisons = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
        if getattr(test, "rel_op", None) not in comparisons:
            raise ValueError(f"the condition {test} is not a comparison by <, <=, > or >=")
        return where(
            comparisons[test.rel_op](convert(test.lhs), convert(test.rhs)), then, otherwise
        )

    @functools.cache
    def convert(node: Any) -> Any:
        if node in given or (node.is_Symbol and node.name in given):
            return given[node if node in given else node.name]
        if node.is_number and node.is_extended_real:
            return as_expression(float(node))
        if isinstance(node, sp.Piecewise):
            if node.args[-1].cond != sp.true:
                raise ValueError("a Piecewise must end with the condition True")
            value = convert(node.args[-1].expr)
            for branch, test in reversed(node.args[:-1]):
                value = chosen(test, convert(branch), value)
            return value
        if node.is_Symbol:
            raise ValueError(f"no expression is given for the symbol {node}")
        if type(node).__name__ not in SYMPY_RULES:
            raise ValueError(f"{str(node):.80} is nothing that a problem can state")
        return SYMPY_RULES[type(node).__name__](*map(convert, node.args))

    items = np.array(expression, dtype=object)
    if items.ndim == 2 and items.shape[1] == 1:
        items = items[:, 0]
    return as_array(elementwise(lambda one: convert(sp.sympify(one, strict=True)), items))
