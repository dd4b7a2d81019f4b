"""One phase of a normal form, as CasADi functions of (t, states, controls, parameters)."""

from typing import Any

import casadi as ca
import numpy as np
from formulas import Formula, Functions
from problem import Array, Variables


class Phase:
    def __init__(self, data: dict[str, Any], functions: Functions, arity: dict[str, int]) -> None:
        self.data, self.functions, self.arity = data, functions, arity
        self.states = Variables([state | {"initial": None} for state in data["states"]])
        self.controls, self.parameters = Variables(data["controls"]), Variables(data["parameters"])
        self.algebraic = np.array(["equation" in control for control in data["controls"]], bool)
        self.sign = -1 if data["cost"]["sense"] == "maximize" else 1
        groups = (self.states, self.controls, self.parameters)
        self.inputs = [ca.SX.sym("t"), *(ca.SX.sym("v", group.count) for group in groups)]
        self.names = {"t": self.inputs[0]}
        for group, symbols in zip(groups, self.inputs[1:], strict=True):
            self.names |= {name: symbols[i] for i, name in enumerate(group.names)}
        for definition in data["definitions"]:
            self.names[definition["name"]] = self.value(definition["value"])

        rates = [self.value(state["rate"]) for state in data["states"]]
        self.rates = self.function([*rates, self.sign * self.value(data["cost"]["running"])])
        self.equations = self.residuals(
            [c["equation"] for c in data["controls"] if "equation" in c]
        )
        path = data["constraints"]["path"]
        self.equalities, self.inequalities = self.residuals(path), self.residuals(path, False)
        self.measured = self.function([self.value(text) for text in data["measured"]])

    def value(self, formula: str | float) -> Any:
        if not isinstance(formula, str):
            return ca.SX(formula)
        return Formula(formula, self.arity)(self.names, self.functions)

    def function(self, outputs: list[Any]) -> Any:
        return ca.Function("f", self.inputs, [ca.densify(ca.vertcat(ca.SX(0, 1), *outputs))])

    def residuals(self, relations: list[dict[str, str]], equal: bool = True) -> Any:
        """Those of the equalities, or of the inequalities, which must be at most zero."""
        rows = []
        for relation in relations:
            if (relation["comparison"] == "==") == equal:
                left, right = self.value(relation["left"]), self.value(relation["right"])
                size = max([1, *(abs(float(side)) for side in (left, right) if side.is_constant())])
                rows.append(
                    (right - left if relation["comparison"] == ">=" else left - right) / size
                )
        return self.function(rows)

    def end_values(self, key: str) -> list[dict[str, Any]]:
        """The states' `initial` or `final` values, as relations."""
        states = [state for state in self.data["states"] if state[key] is not None]
        return [{"left": s["name"], "comparison": "==", "right": s[key]} for s in states]

    def guess(self, times: Array, parameters: Array, straight: Array) -> tuple[Array, Array]:
        """The states and controls. A state that has no guess takes its row of `straight`."""
        formulas = [
            self.inputs[1][i] if text is None else self.value(text)
            for i, text in enumerate(self.states.guesses)
        ] + [self.value(text or 0) for text in self.controls.guesses]
        no_controls = np.zeros((self.controls.count, 1))
        sampled = self.function(formulas).map(len(times))
        rows = sampled(times[None], straight, no_controls, parameters).full()
        count = self.states.count
        return self.states.inside(rows[:count]), self.controls.inside(rows[count:])
