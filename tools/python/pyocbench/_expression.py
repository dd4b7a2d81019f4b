"""Formulas built with Python's operators and NumPy's functions. The C++ library evaluates them."""

from __future__ import annotations

import numbers
import operator
from collections.abc import Callable
from typing import Any, NoReturn, TypeAlias

import numpy as np

from ._printing import Node, Printer

# An expression, a number, or an array or a list of them.
Values: TypeAlias = Any


def as_expression(value: Values) -> Expression:
    if isinstance(value, np.ndarray) and value.size == 1:
        value = value.item()
    if isinstance(value, Expression):
        return value
    if isinstance(value, numbers.Real):
        return Expression("number", (), float(value))
    if isinstance(value, Relation):
        raise ValueError(f"the comparison {value} is no number; use where({value}, 1, 0)")
    if (library := type(value).__module__.partition(".")[0]) in ("casadi", "sympy"):
        raise ValueError(f"{value!r:.80} is {library}'s; convert it with from_{library}")
    raise ValueError(f"expected one number or expression, not {value!r:.80}")


def call(function: str, *arguments: Values) -> Expression:
    return Expression("call", tuple(map(as_expression, arguments)), function)


def elementwise(function: Callable[..., Any], *arguments: Values) -> Any:
    """Applies a function of single values to arguments that broadcast against one another."""
    arrays = [np.asarray(argument, dtype=object) for argument in arguments]
    return np.frompyfunc(function, len(arrays), 1)(*arrays)


def _binary(mark: str, reflected: bool = False) -> Callable[[Expression, Values], Any]:
    def method(self: Expression, other: Values) -> Any:
        if isinstance(other, np.ndarray | list | tuple):
            return as_array(elementwise(method, self, other))
        if not isinstance(other, Expression | numbers.Real):
            return NotImplemented
        left, right = as_expression(self), as_expression(other)
        if mark in ("==", "<=", ">=", "<", ">"):
            return Relation(left, mark, right)
        operands = (right, left) if reflected else (left, right)
        return Expression("call" if mark == "mod" else "operator", operands, mark)

    return method


def _method(function: str) -> Callable[..., Expression]:
    def method(*arguments: Values) -> Expression:
        return call(function, *arguments)

    method.__doc__ = f"`{function}` of a problem file. NumPy calls this on an array's elements."
    return method


class Expression(Node):
    """An immutable formula in time and a problem's variables.

    It takes `+ - * / ** % //`, `abs`, and NumPy's functions. `==`, `<=` and `>=` give a `Relation`.
    Get one from `Problem.state` and the like, not from the constructor.
    """

    __slots__ = ()

    __add__, __radd__ = _binary("+"), _binary("+", reflected=True)
    __sub__, __rsub__ = _binary("-"), _binary("-", reflected=True)
    __mul__, __rmul__ = _binary("*"), _binary("*", reflected=True)
    __truediv__, __rtruediv__ = _binary("/"), _binary("/", reflected=True)
    __pow__, __rpow__ = _binary("^"), _binary("^", reflected=True)
    __mod__, __rmod__ = _binary("mod"), _binary("mod", reflected=True)
    __le__, __ge__, __lt__, __gt__ = _binary("<="), _binary(">="), _binary("<"), _binary(">")
    __eq__ = _binary("==")  # type: ignore[assignment]
    __hash__ = object.__hash__
    __abs__ = fabs = _method("abs")
    __floor__ = floor = _method("floor")
    __ceil__ = ceil = _method("ceil")

    sin, cos, tan = _method("sin"), _method("cos"), _method("tan")
    arcsin, arccos, arctan = _method("asin"), _method("acos"), _method("atan")
    sinh, cosh, tanh = _method("sinh"), _method("cosh"), _method("tanh")
    arcsinh, arccosh, arctanh = _method("asinh"), _method("acosh"), _method("atanh")
    exp, log, log10, sqrt = _method("exp"), _method("log"), _method("log10"), _method("sqrt")
    arctan2, hypot = _method("atan2"), _method("hypot")

    def __ne__(self, other: object) -> NoReturn:
        raise ValueError("a problem cannot state !=; compare by ==, <= or >=")

    def __neg__(self) -> Expression:
        return Expression("negation", (self,), "-")

    def __pos__(self) -> Expression:
        return self

    def __floordiv__(self, other: Values) -> Any:
        return np.floor(self / other)

    def __rfloordiv__(self, other: Values) -> Any:
        return np.floor(other / self)

    def conjugate(self) -> Expression:
        """The expression itself, which is real."""
        return self

    def __bool__(self) -> NoReturn:
        raise ValueError(f"{self} has no value yet; use where(condition, a, b) in place of `if`")

    def __float__(self) -> NoReturn:
        raise TypeError(
            f"{self} is not a number; use NumPy's functions (np.sin, not math.sin), "
            "and dtype=object for an array that is to hold expressions"
        )

    def __repr__(self) -> str:
        return Printer.excerpt(self)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return _apply_function(function, args, kwargs)


class Relation:
    """A comparison of two expressions: a constraint, or the condition of `where`."""

    __slots__ = ("left", "mark", "right")

    def __init__(self, left: Expression, mark: str, right: Expression) -> None:
        self.left, self.mark, self.right = left, mark, right

    def __bool__(self) -> bool:
        # Lists and dicts compare their items, as in `x in states`.
        if self.mark == "==" and "number" not in (self.left._kind, self.right._kind):
            return self.left is self.right
        raise ValueError(
            f"{self} is not yet true or false. Write a <= x <= b as two constraints, and use "
            "where, np.minimum and np.maximum in place of `if`, min and max"
        )

    def __repr__(self) -> str:
        return f"{self.left} {self.mark} {self.right}"

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return _apply_function(function, args, kwargs)


class ExpressionArray(np.ndarray[Any, np.dtype[np.object_]]):
    """An array of expressions. A plain one would reduce each comparison to True or False."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        return _apply_function(function, args, kwargs)


def as_array(value: Any) -> Any:
    is_objects = isinstance(value, np.ndarray) and value.dtype == object
    return value.view(ExpressionArray) if is_objects else value


def _plain(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return type(value)(map(_plain, value))
    is_ours = isinstance(value, Expression | Relation | ExpressionArray)
    return np.asarray(value, dtype=object) if is_ours else value


_ELEMENT_RULES: dict[str, Callable[..., Any]] = {
    "equal": operator.eq,
    "less": operator.lt,
    "less_equal": operator.le,
    "greater": operator.gt,
    "greater_equal": operator.ge,
    "sign": _method("sign"),
    "minimum": _method("min"),
    "fmin": _method("min"),
    "maximum": _method("max"),
    "fmax": _method("max"),
    "clip": lambda a, lower, upper: call("min", call("max", a, lower), upper),
    "heaviside": lambda a, at_zero: where(a > 0, 1, where(a < 0, 0, at_zero)),
    "float_power": operator.pow,
    "log2": lambda a: a.log() / np.log(2),
    "log1p": lambda a: (1 + a).log(),
    "expm1": lambda a: a.exp() - 1,
    "exp2": lambda a: 2**a,
    "deg2rad": lambda a: a * (np.pi / 180),
    "radians": lambda a: a * (np.pi / 180),
    "rad2deg": lambda a: a * (180 / np.pi),
    "degrees": lambda a: a * (180 / np.pi),
    "erf": _method("erf"),  # SciPy's.
}


def _apply_ufunc(ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    # An array may hold plain numbers too, and those have no methods such as `sin`.
    if rule := _ELEMENT_RULES.get(ufunc.__name__) or getattr(Expression, ufunc.__name__, None):
        ufunc = np.frompyfunc(lambda *each: rule(*map(as_expression, each)), ufunc.nin, 1)
    if "out" in options:
        if any(array.dtype != object for array in options["out"]):
            raise TypeError("an array of numbers cannot hold expressions; give it dtype=object")
        options["out"] = _plain(options["out"])
    return as_array(getattr(ufunc, method)(*_plain(inputs), **options))


def _apply_function(function: Any, args: tuple[Any, ...], kwargs: dict[str, Any]) -> Any:
    if function is np.where:
        return where(*args, **kwargs)
    # The function's own code, without another dispatch, keeps our arrays for its comparisons.
    arguments = (as_array(_plain(one)) if isinstance(one, Expression) else one for one in args)
    return as_array(function._implementation(*arguments, **kwargs))


def where(condition: Values, then: Values, otherwise: Values) -> Any:
    """`then` where a comparison by `<`, `<=`, `>` or `>=` holds, and `otherwise` elsewhere.

    The branch that is not taken has no effect, even where it is not finite.
    """

    def choose(test: Any, a: Values, b: Values) -> Any:
        if isinstance(test, bool | np.bool_):
            return a if test else b
        if not isinstance(test, Relation) or test.mark == "==":
            raise ValueError(f"where takes a comparison by <, <=, > or >=, not {test!r:.80}")
        return call("if", Expression("operator", (test.left, test.right), test.mark), a, b)

    return as_array(elementwise(choose, condition, then, otherwise))


def erf(value: Values) -> Any:
    """The error function, which NumPy lacks."""
    return as_array(elementwise(_method("erf"), value))


def initial(value: Values) -> Any:
    """The value at the initial time, for a terminal cost or constraint."""
    return as_array(elementwise(_method("initial"), value))


def at(time: Values, value: Values) -> Any:
    """The value at a constant time, before any jump, for a terminal cost or constraint."""
    return as_array(elementwise(_method("at"), time, value))


def integral(value: Values) -> Any:
    """The integral over the whole horizon, for a terminal cost or constraint."""
    return as_array(elementwise(_method("integral"), value))


t = Expression("name", (), "t")
"""The time."""
