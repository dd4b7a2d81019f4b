from concurrent.futures import ThreadPoolExecutor

import casadi as ca
import numpy as np
import pyocbench as oc
import pytest
import sympy as sp

POINTS = np.array([[0.3, 0.8, 0.5, 1.5], [1.4, 0.2, -0.6, 0.7]])  # Each is x0, x1, u and k.


def problem_with(rates):
    p = oc.Problem()
    x, u, k = p.state("x", size=2, final=[1, None]), p.control("u"), p.parameter("k")
    p.rate(x, rates(p, x, u, k))
    p.final_time = 1
    p.maximize(running=k * u**2)
    p.constrain(path=[u >= x[0], x[1] == k])
    return p


def every_function(p, x, u, k):
    curve = p.table("curve", [0, 0.5, 1, 2], [1, 3, 2, 5], interpolation="natural")
    grid = p.table("grid", [0, 1, 2], [-1, 1], [[1, 2], [4, 3], [0, 7]])
    steps = p.table("steps", [0, 1], [2, 3], interpolation="previous")
    first = curve(x[0]) * grid(x[0], u) + steps(k) + oc.where(u > 0, np.sqrt(u), oc.erf(k))
    second = np.arctan2(x[1], k) * abs(u) + np.maximum(*x) + np.log10(k) * np.ceil(k) + oc.t % 0.3
    return [first, second]


def rates_at(p, point):
    return p.to_numpy().rates(0.4, point[:2], point[2:3], point[3:])


@pytest.mark.parametrize("point", POINTS)
def test_all_three_libraries_agree_and_convert_back(point):
    p = problem_with(every_function)
    f, g, expected = p.to_casadi().rates, p.to_sympy().rates, rates_at(p, point)
    assert f(0.4, point[:2], *point[2:]).full().ravel() == pytest.approx(expected)
    names = sp.symbols("t x0 x1 u k", real=True)
    values = g.subs(dict(zip(names, [0.4, *point], strict=True)))
    assert np.array(values, float).ravel() == pytest.approx(expected)

    back = problem_with(lambda p, x, u, k: oc.from_casadi(f, oc.t, x, u, k))
    assert rates_at(back, point) == pytest.approx(expected)
    back = problem_with(
        lambda p, x, u, k: oc.from_sympy(g, dict(zip(names, [oc.t, *x, u, k], strict=True)))
    )
    assert rates_at(back, point) == pytest.approx(expected)


def test_derivatives_are_casadis_at_many_points_at_once():
    p = problem_with(every_function)
    z = ca.SX.sym("z", 4)
    rates = p.to_casadi().rates(0.4, z[:2], z[2], z[3])
    theirs = ca.Function("d", [z], [ca.jacobian(rates, z), ca.hessian(ca.dot([2, 3], rates), z)[0]])
    ours, arguments = p.to_numpy().rates, (0.4, *np.hsplit(POINTS, [2, 3]))
    with ThreadPoolExecutor(1) as pool:
        jacobians = pool.submit(ours.jacobian, *arguments).result()
    assert np.array_equal(jacobians, ours.jacobian(*arguments))
    for i, point in enumerate(POINTS):
        assert jacobians[i] == pytest.approx(theirs(point)[0].full())
        assert ours.hessian(*arguments, [2, 3])[i] == pytest.approx(theirs(point)[1].full())


def test_signs_of_costs_and_constraints():
    m = problem_with(lambda p, x, u, k: 0).to_numpy()
    assert (m.sense, m.running_cost(0, [0, 0], 2, 3)) == ("maximize", 12)
    assert list(m.running_cost.jacobian(0, [0, 0], 2, 3)) == [0, 0, 12, 4]
    assert list(m.path_constraints(0, [5, 7], 2, 3)) == [3, 4]
    assert list(m.path_equalities) == [False, True]
    assert list(m.terminal_constraints(1, [5, 7])) == [4]
    with pytest.raises(ValueError, match="needs u"):
        m.running_cost(0, [0, 0])


def test_nothing_is_left_out_silently():
    with pytest.raises(ValueError, match="several phases"):
        oc.load("goddard-three-phase").to_numpy()
    with pytest.raises(ValueError, match="measurements"):
        _ = oc.load("gas-oil").to_casadi().terminal_cost
    with pytest.raises(ValueError, match="symbol b"):
        oc.from_sympy(sp.Symbol("b"), {})
    with pytest.raises(ValueError, match="gamma"):
        oc.from_sympy(sp.gamma(sp.Symbol("b")), {"b": oc.t})
    with pytest.raises(ValueError):
        oc.from_sympy("print(1)", {})
