import os
import pickle
import signal
import threading
import time

import numpy as np
import pyocbench as oc
import pytest


def test_result(minimum_time):
    r = oc.solve(minimum_time, solver="riccati", tol=1e-6)
    assert (r.status, r.verdict, r.solver) == ("converged", "feasible", "riccati")
    assert r.optimality in ("local", "global")
    assert r["T"] == r.t[-1] == pytest.approx(2, abs=1e-5)
    assert r["x"].shape == r[minimum_time["v"]].shape == r["costate_x"].shape == r.t.shape
    assert [len(axis.lines) for axis in r.plot().axes] == [2, 1]
    assert "<img" in r._repr_html_() and "feasible" in str(r)
    assert pickle.loads(pickle.dumps(r)).cost == r.cost
    with pytest.raises(AttributeError, match="verdict"):
        _ = r.verdcit


def test_verify_takes_every_form(minimum_time, tmp_path):
    r = oc.solve(minimum_time)
    r.save(path := tmp_path / "answer.csv")
    frame = r.to_pandas()
    for answer in {"t": r.t, "u": r["u"], "T": r["T"]}, r, frame, frame.set_index("t"), path:
        assert oc.verify(minimum_time, answer, optimum=2).verdict == "optimal"
    held = {"t": [0, 1, 2], "u": [-1, 1], "T": 2}
    assert oc.verify(minimum_time, held, hold="constant").verdict == "feasible"
    assert oc.verify(minimum_time, {"t": r.t, "u": 0, "T": r["T"]}).verdict == "infeasible"


def test_vectors_go_out_and_in():
    p = oc.Problem()
    x, u = p.state("x", size=2, initial=0, final=[1, 2]), p.control("u", size=2)
    p.rate(x, u)
    p.final_time = 1
    p.minimize(running=u @ u)
    r = oc.solve(p)
    assert r["x"] == pytest.approx(np.outer(r.t, [1, 2]), abs=1e-5)
    assert oc.verify(p, {"t": r.t, "u": r[u]}).cost == pytest.approx(5, abs=1e-5)


def test_an_improvable_answer_has_a_better_one():
    r = oc.verify("bullock-a", {"t": oc.load("bullock-a").to_numpy().horizon(), "u": 0})
    assert r.optimality == "improvable"
    assert oc.verify("bullock-a", r.better).cost < r.cost


def test_a_changed_problem_loses_its_reference():
    p = oc.load("kao-7-4")
    assert oc.solve(p, "ipopt").verdict == "optimal"
    p.final_time = 2 * p.final_time
    assert oc.solve(p).verdict == "feasible"


def hang(problem, tol):
    time.sleep(600)


@pytest.mark.parametrize(
    "work",
    [
        lambda: oc.solve("bullock-c", "edge-gradient", tol=1e-12, steps=20_000, time_limit=60),
        lambda: oc.solve("kao-7-4", hang),
        lambda: oc.run("kao-7-4", hang),
    ],
)
def test_other_threads_run_and_ctrl_c_is_heeded(work):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job ignores it.
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    start = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        work()
    assert time.monotonic() - start < 30  # Each would otherwise take a minute.
    assert oc.solve("kao-7-4").verdict == "optimal"


def test_functions_are_ranked_and_failures_cost_one_record(minimum_time, tmp_path):
    def borrowed(problem, tol):
        assert problem.name == "" and "kao" not in problem.to_toml()
        return {**oc.solve(problem, tol=tol, optimality=False), "iterations": np.int64(7)}

    def raises(problem, tol):
        return 1 / 0

    def gives_up(problem, tol):
        return {"status": "stalled", "message": "no idea"}

    def returns_nothing(problem, tol):
        pass

    def dies(problem, tol):
        os._exit(3)

    solvers = ["riccati", borrowed, raises, gives_up, returns_nothing, dies]
    results = oc.run(["kao-7-4", minimum_time], solvers, optima={"problem": 2})
    assert len(results.records) == 12
    for built_in, good, raised, stalled, nothing, dead in results.records[:6], results.records[6:]:
        assert built_in.verdict == good.verdict == "optimal", good.message
        assert (good["solver"], good.iterations) == ("borrowed", 7)
        assert raised.status == nothing.status == dead.status == "crashed"
        assert "Traceback" in raised.message and "return 1 / 0" in raised.message
        assert (stalled.status, stalled.message) == ("stalled", "no idea")
    results.save(tmp_path / "run.json")
    results.report(tmp_path / "run.html")
    assert ">borrowed<" in (tmp_path / "run.html").read_text(encoding="utf-8")
    assert "borrowed" in results._repr_html_() and len(results.to_pandas()) == 12
    with pytest.raises(ValueError, match="must end in"):
        results.report(tmp_path / "run.pdf")
    with pytest.raises(ValueError, match="already a solver"):
        oc.run("kao-7-4", [dies, dies])


def test_a_hang_is_killed():
    (record,) = oc.run("kao-7-4", hang, time_limit=0.1).records
    assert record.status == "time-limit"


def test_a_function_is_warmed_up():
    answer, calls = dict(oc.solve("kao-7-4")), []

    def slow_at_first(problem, tol):
        time.sleep(0 if calls else 1)
        calls.append(tol)
        return answer

    (record,) = oc.run("kao-7-4", slow_at_first).records
    assert record.verdict == "optimal" and record.seconds < 1
