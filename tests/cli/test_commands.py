import shutil
import subprocess
import sys

import pytest
import sympy

from tests.cases import EXPECTED, as_sets, example
from tests.cli.run import run, run_json

BRIDGE = example("bridge")


def test_evaluate():
    result = run_json("evaluate", BRIDGE, "--exact")
    assert result["exact"] == EXPECTED["bridge"]["reliability"]
    assert (result["reliability"], result["unreliability"]) == (0.964435, 0.035565)
    assert (result["nodes"], result["links"]) == (4, 5)
    assert "0.97848" in run("evaluate", BRIDGE, "--p", "90%").stdout


@pytest.mark.parametrize(
    ("flags", "exact"),
    [
        ([], "1/4"),
        (["--all"], "1/4"),
        (["--source", 1, "--target", 2], "1/2"),
        (["--terminal", 2, "--terminal", 3], "1/2"),
        (["--source", 2, "--all"], "1/4"),
        (["--terminal", 2, "--target", 3, "--node-p", "1/3"], "1/18"),
    ],
)
def test_flags_choose_the_event(flags, exact):
    assert run_json("evaluate", "path:3", "--p", 0.5, "--exact", *flags)["exact"] == exact


def test_formula():
    result = run_json("formula", BRIDGE, "--method", "e-operator")
    assert result["expression"] == EXPECTED["bridge"]["e_operator"]
    assert (result["terms"], result["method"]) == (5, "e-operator")
    assert "Q = q_1*q_2 + " in run("formula", BRIDGE, "--unreliability").stdout
    assert "p_{1}" in run("formula", BRIDGE, "--latex").stdout


def test_a_large_formula_has_definitions():
    result = run_json("formula", "grid:5x5")
    assert result["definitions"][0][0] == "s_1"
    assert "s_" in result["expression"]


def test_polynomial():
    result = run_json("polynomial", BRIDGE)
    assert result["counts"] == EXPECTED["bridge"]["counts"]
    expected = sympy.parse_expr(EXPECTED["bridge"]["polynomial"])
    assert sympy.parse_expr(result["polynomial"]) == expected
    assert run_json("polynomial", BRIDGE, "--form", "signature")["signature"][2] == "3/5"


def test_paths():
    assert as_sets(run_json("paths", BRIDGE)["sets"]) == as_sets(EXPECTED["bridge"]["paths"])


def test_plot(tmp_path):
    result = run_json("plot", BRIDGE, "-o", tmp_path / "r.svg")
    assert "<svg" in (tmp_path / "r.svg").read_text()
    assert (result["reliability"][0], result["reliability"][-1]) == (0, 1)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["evaluate", "missing.toml"], "missing.toml"),
        (["evaluate", BRIDGE, "--source", "11"], "Did you mean '1'"),
        (["evaluate", BRIDGE, "--p", "99.5"], "Write 0.995 or 99.5%"),
        (["evaluate", "ring:4"], "no probability is given"),
        (["evaluate", BRIDGE, "--all", "--terminal", "1"], "one of them"),
        (["polynomial", BRIDGE, "--form", "x"], "no polynomial form"),
        (["plot", BRIDGE, "-o", "r.doc"], ".png"),
    ],
)
def test_bad_input_gets_one_message(words, message):
    result = run(*words, status=2)
    assert message in result.stderr
    assert (result.stdout, result.stderr.count("\n")) == ("", 1)


def test_too_large_is_status_3():
    assert "too wide" in run("polynomial", "grid:12x12", "--max-memory", 0.01, status=3).stderr


def test_a_disconnected_network_gets_a_note(tmp_path):
    (tmp_path / "two.csv").write_text("source,target\na,b\nc,d\n")
    result = run("evaluate", tmp_path / "two.csv", "--p", 0.9, "--json")
    assert '"reliability": 0.0' in result.stdout
    assert "no route leads from a to c" in result.stderr


def test_the_input_is_never_overwritten(tmp_path):
    copy = shutil.copy(BRIDGE, tmp_path)
    assert "input file" in run("formula", copy, "-o", copy, status=2).stderr
    assert run_json("evaluate", copy)["links"] == 5


def test_a_small_job_loads_no_heavy_library():
    command = [sys.executable, "-X", "importtime", "-m", "symrel", "formula", BRIDGE]
    imports = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    loaded = {line.rpartition("|")[2].strip() for line in imports.splitlines()}
    assert "typer" in loaded
    assert not loaded & {"numba", "numpy", "networkx", "sympy", "matplotlib"}
