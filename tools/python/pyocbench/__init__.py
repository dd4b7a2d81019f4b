"""Optimal control in Python: state a problem, solve it, and have an independent referee judge it.

>>> import pyocbench as oc
>>> oc.solve("kao-7-4").verdict
'optimal'
"""

from ._expression import Expression, Relation, at, erf, initial, integral, t, where
from ._foreign import from_casadi, from_sympy
from ._model import Model
from ._numpy_function import Function
from ._problem import Problem, load
from ._result import Record, Result
from ._run import Results, run
from ._sections import Phase
from ._solve import solve, verify

__all__ = [
    "Expression",
    "Function",
    "Model",
    "Phase",
    "Problem",
    "Record",
    "Relation",
    "Result",
    "Results",
    "at",
    "erf",
    "from_casadi",
    "from_sympy",
    "initial",
    "integral",
    "load",
    "run",
    "solve",
    "t",
    "verify",
    "where",
]
