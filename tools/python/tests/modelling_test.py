import copy
import math
import pickle

import numpy as np
import pyocbench as oc
import pytest


def integrator(final_time=1, **ends):
    p = oc.Problem()
    x, u = p.state("x", **ends), p.control("u")
    p.rate(x, u)
    p.final_time = final_time
    return p, x, u


def assert_optimum(p, cost, folder):
    """Also for the problem's file, and for that file once it has been loaded and changed."""
    (path := folder / "saved.toml").write_text(p.to_toml(), encoding="utf-8")
    changed = oc.load(path)
    changed.name = "changed"
    for problem in p, path, changed:
        r = oc.solve(problem, optimality=False)
        assert (r.status, r.verdict) == ("converged", "feasible")
        assert r.cost == pytest.approx(cost, abs=1e-5)


def test_minimum_time(minimum_time, tmp_path):
    assert_optimum(minimum_time, 2, tmp_path)


def test_phases_with_a_jump_and_a_replaced_constant(tmp_path):
    p = oc.Problem()
    p.final_time = p.parameter("T", guess=2)
    h, v = p.state("h", initial=1), p.state("v", initial=0)
    g = p.define("g", 2)
    p.rate([h, v], [v, -g])
    p.maximize(terminal=h)
    p.phase("fall", until=p.parameter("impact", guess=0.7, lower=0.1)).set(h, final=0)
    rise = p.phase("rise")
    rise.jump(v, -v / 2)
    rise.replace(g, 1)
    assert_optimum(p, 0.5, tmp_path)


def test_table_and_other_times(tmp_path):
    p, x, u = integrator(5, guess=oc.t)
    p.set(u, guess=1)
    price = p.table("price", [0, 1], [1, 4], interpolation="previous")
    p.minimize(terminal=oc.initial(x) - x)
    p.constrain(terminal=[oc.integral(price(oc.t % 2) * u**2) <= 3.5, oc.at(2, x) == 0])
    assert_optimum(p, -3.5, tmp_path)


def test_measurements_and_algebraics(tmp_path):
    p = oc.Problem()
    k, x, z = p.parameter("k", guess=1), p.state("x", initial=2), p.algebraic("z")
    p.rate(x, -z)
    p.equation(z, np.arcsinh(z) == np.arcsinh(k * x))
    p.final_time = 1
    p.measure(z, [0], [1.5])
    p.measure(2 * z, [0, 0.5], [1, math.nan], weight=0.25)
    assert_optimum(p, 0.5, tmp_path)


def test_constraints_on_arrays(tmp_path):
    p = oc.Problem()
    x, u = p.state("x", size=2), p.control("u", size=2)
    p.rate(x, u)
    p.final_time = 1
    p.constrain(initial=x == 0, path=np.eye(2) @ u <= [1, 2])
    p.maximize(terminal=x.sum())
    assert_optimum(p, 3, tmp_path)


@pytest.mark.parametrize(
    "formula",
    [
        lambda x: -(x[0] ** 2) - (x[1] - x[2]) / (x[0] / x[1]) + (-2) ** 2 * 2 ** -x[0],
        lambda x: (x[0] ** x[1]) ** x[2] - (-x[0]) ** 2 + x[1] % 0.3 + x[2] // 0.4,
        lambda x: np.sin(x) @ np.arange(9).reshape(3, 3) @ np.exp(x),
        lambda x: np.linalg.norm(x) + np.mean(np.square(x)) + np.dot(x, x) + np.prod(x),
        lambda x: np.cross(x, [1, 2, 3])[1] + np.diff(x)[0] + np.cumsum(x)[2],
        lambda x: np.sum(np.where(x > 0.5, np.sqrt(x), np.sign(x - 1))) + np.max(x),
        lambda x: np.clip(x, 0.3, 0.8).sum() + np.clip(x[0], 0.3, 1) + np.minimum(x[0], x[1]),
        lambda x: np.cos(np.concatenate([[1.0], x])).sum() + np.abs(np.stack([x[0], -x[1]])).sum(),
        lambda x: np.arctan2(1, x[0]) + np.hypot(x, 2)[1] + np.log1p(x[2]) + np.deg2rad(x[0]),
        lambda x: np.polyval([1, 2, 3], x[0]) + (np.float64(2) * x[1]) + np.outer(x, x).trace(),
        lambda x: np.tanh(np.array([x[0], x[1]])) @ np.array([x[1], 2]),
    ],
)
def test_numpy_means_the_same_on_expressions(formula):
    p = oc.Problem()
    x = p.state("x", size=3)
    p.rate(x, 0)
    p.final_time = 1
    p.minimize(running=formula(x))
    point = np.array([0.2, 0.7, 0.9])
    assert p.to_numpy().running_cost(0, point) == pytest.approx(formula(point), rel=1e-14)


def test_long_sums_and_deep_sharing():
    p, x, u = integrator()
    shared, value = x, 0.5
    for _ in range(1000):
        shared, value = np.sin(shared) + shared / 2, math.sin(value) + value / 2
    p.minimize(running=sum(i * u for i in range(10_000)) + shared)
    assert p.to_numpy().running_cost(0, [0.5], [1]) == pytest.approx(49_995_000 + value, rel=1e-14)


def test_data_beyond_the_size_of_a_problem_file():
    p, x, u = integrator()
    knots = np.linspace(0, 1, 80_000)
    grid = p.table("grid", [0, 1], [0, 1, 2], [[0, 1, 2], [10, 11, 12]])
    p.minimize(running=p.table("wave", knots, np.sin(knots))(x) + grid(x, u))
    p.measure(x, [0.5, 1], [1, math.nan])
    assert p.to_numpy().running_cost(0, [0.5], [2]) == pytest.approx(math.sin(0.5) + 7)


def test_copies_are_independent(minimum_time):
    for other in copy.copy(minimum_time), pickle.loads(pickle.dumps(minimum_time)):
        other.set(other["x"], initial=4)
        assert oc.solve(other).cost == pytest.approx(4, abs=1e-5)
    assert oc.solve(minimum_time).cost == pytest.approx(2, abs=1e-5)


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        (lambda p, x, u: p.state("x"), "used twice"),
        (lambda p, x, u: p.state("y"), r"^states\.y.*rate"),
        (lambda p, x, u: p.control("a b"), "name"),
        (lambda p, x, u: p.set(u, lower=2, upper=1), r"^controls\.u"),
        (lambda p, x, u: p.set(u, lower=math.nan), "lower"),
        (lambda p, x, u: p.rate(u, 1), "not one of this problem's states"),
        (lambda p, x, u: p.rate(x, [1, 2]), "2 values for 1"),
        (lambda p, x, u: p.rate(x, integrator()[1]), "another problem"),
        (lambda p, x, u: p.minimize(terminal=u), "control"),
        (lambda p, x, u: p.constrain(path=0 <= x <= 1), "two constraints"),
        (lambda p, x, u: p.constrain(path=x), "expected a comparison"),
        (lambda p, x, u: p.rate(x, max(x, u)), "np.maximum"),
        (lambda p, x, u: p.table("f", [1, 0], [0, 0]), "increase"),
        (lambda p, x, u: oc.load("kao-74"), "kao-7-4"),
        (lambda p, x, u: oc.solve(p, "ricati"), "riccati"),
        (lambda p, x, u: oc.solve(p, tol=-1), "tol"),
        (lambda p, x, u: oc.solve(p, steps=2.5), "whole number"),
        (lambda p, x, u: oc.solve(p, options={"max_iteration": 1}), "max_iterations"),
        (lambda p, x, u: oc.verify(p, {"t": [0, 1]}), "u"),
        (lambda p, x, u: oc.verify(p, {"t": [0, 1], "u": [0, 0, 0]}), "3 values for 2 times"),
    ],
)
def test_mistakes(mistake, words):
    p, x, u = integrator(initial=0)
    with pytest.raises(ValueError, match=words):
        mistake(p, x, u)
        p.to_toml()
