"""The installed wheel. tools/python/test puts its page and examples beside this folder."""

import inspect
import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pyocbench as oc
import pytest

BESIDE = Path(__file__).parents[1]
PACKAGE = Path(oc.__file__).parent


def test_the_blocks_of_the_page(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page, names = (BESIDE / "python.md").read_text(encoding="utf-8"), {}
    for block in re.findall(r"^```python\n(.*?)^```$", page, re.MULTILINE | re.DOTALL):
        exec(block, names)
    assert names["r"].cost == pytest.approx(2, abs=1e-5)
    assert len(re.search(r"^def slsqp.*?(?=\n+^\S)", page, re.M | re.S)[0].splitlines()) <= 25


@pytest.mark.parametrize(
    ("name", "words"),
    [("heated_rod", r"\bfeasible"), ("rank_scipy", r"slsqp.* 3\b"), ("verify_casadi", "optimal")],
)
def test_examples(name, words, capsys):
    runpy.run_path(str(BESIDE / "python" / f"{name}.py"), run_name="__main__")
    assert re.search(words, capsys.readouterr().out)


def test_the_command():
    command = [Path(sys.executable).with_name("ocbench"), "solve", "kao-7-4", "--solver", "ipopt"]
    assert json.loads(subprocess.check_output([*command, "--json"]))["verdict"] == "optimal"
    assert subprocess.run([*command, "--nonsense"], capture_output=True).returncode == 2


def test_it_bundles_all_but_the_systems_own_libraries_with_notices():
    index = (PACKAGE / "notices" / "README.txt").read_text(encoding="utf-8")
    system = r"lib(c|m|dl|rt|pthread|mvec|gcc_s|stdc\+\+|z)\.so"
    for binary in PACKAGE / "bin" / "ocbench", *PACKAGE.glob("_core*.so"):
        loaded = re.findall(r"(\S+) => (\S+)", subprocess.check_output(["ldd", binary], text=True))
        assert any(name.startswith("libipopt") for name, _ in loaded)
        for name, path in loaded:
            if not re.match(system, name):
                assert Path(path).resolve().is_relative_to(PACKAGE.parent.resolve())
                assert name.startswith("libocbench") or re.match(r"\w+", name)[0] in index


def test_other_libraries_are_optional():
    code = "import sys, pyocbench; print(pyocbench.solve('kao-7-4'), *sys.modules)"
    imported = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"casadi", "sympy", "pandas", "matplotlib", "scipy"} & set(imported)


def test_all_that_is_public_has_a_docstring():
    assert (PACKAGE / "py.typed").exists() and (PACKAGE / "_core.pyi").exists()
    for name in oc.__all__:
        item = getattr(oc, name)
        assert item.__doc__, name
        for key, member in inspect.getmembers(item) if inspect.isclass(item) else ():
            assert key.startswith("_") or member.__doc__ or inspect.ismemberdescriptor(member), key
