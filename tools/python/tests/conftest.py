import pyocbench as oc
import pytest


@pytest.fixture
def minimum_time() -> oc.Problem:
    """A double integrator that comes to rest in 2 units of time."""
    p = oc.Problem()
    p.final_time = p.parameter("T", guess=3, lower=0)
    x, v = p.state("x", initial=1, final=0), p.state("v", initial=0, final=0)
    p.rate([x, v], [v, p.control("u", lower=-1, upper=1)])
    p.minimize(terminal=p["T"])
    return p
