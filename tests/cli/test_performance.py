from fractions import Fraction

import pytest
import sympy

from tests.cases import EXPECTED, example
from tests.cli.run import run, run_json
from tests.tex import compile_latex

BRIDGE = example("bridge")
GRID = ("grid:5x6", "--source", 8, "--target", 23, "--capacity", 5, "--p", 0.9)


def test_json():
    found, expected = run_json("performance", BRIDGE), EXPECTED["bridge"]
    assert found["exact"] == expected["performance_index"]
    assert found["value"] == float(Fraction(expected["performance_index"]))
    assert found["distribution"] == expected["flow_distribution"]
    assert (found["max_flow"], found["cut"], found["estimated"]) == ("7", ["x4", "x5"], False)
    assert {"path": ["x1", "x3", "x5"], "capacity": "4"} in found["paths"]
    p, written = sympy.Symbol("p"), sympy.sympify(found["expression"])
    common = written.subs({x: p if x.name[0] == "p" else 1 - p for x in written.free_symbols})
    assert common.expand() == sympy.sympify(expected["performance_polynomial"])
    assert common.expand() == sympy.sympify(found["polynomial"])


def test_every_command_agrees():
    for words in (("--demand", 4), ("--disjoint-paths", 2)):
        exact = run_json("performance", BRIDGE, *words)["exact"]
        assert run_json("verify", BRIDGE, *words, "--claim", exact)["verdict"] == "confirmed"
        assert exact in run("enumerate", BRIDGE, *words, "--json").stdout
        sampled = run_json("simulate", BRIDGE, *words, "--samples", 20_000)["reliability"]
        assert sampled == pytest.approx(float(Fraction(exact)), abs=0.02)
    assert "0.757934" in run("enumerate", BRIDGE, "--measure", "performance").stdout


def test_notations(tmp_path):
    assert "PI = 0.757934285714" in run("performance", BRIDGE).stdout
    assert "PI(p) = p**2 + p**3" in run("performance", BRIDGE, "--polynomial").stdout
    assert "## Capacities" in run("performance", BRIDGE, "--steps", "--markdown").stdout
    assert "C_max = 7" in run_json("performance", BRIDGE, "--steps")["steps"]
    for words in ((), ("--polynomial",)):
        compile_latex(run("performance", BRIDGE, "--document", *words).stdout, tmp_path)


def test_a_formula_needs_no_probabilities():
    found = run_json("performance", "ring:3", "--source", 1, "--target", 2, "--disjoint-paths", 2)
    assert (found["value"], found["expression"]) == (None, "p_1*p_2*p_3")


def test_a_large_network_stays_readable():
    text = run("performance", *GRID).stdout
    assert len(text) < 4_000
    assert "Left out for length: the formula, the paths" in text


def test_past_the_limit_is_a_marked_estimate():
    exact = run_json("performance", *GRID, "--demand", 15)
    limited = ("performance", *GRID, "--demand", 15, "--max-memory", "1e-6")
    found = run_json(*limited)
    assert (found["estimated"], found["exact"], found["expression"]) == (True, None, None)
    assert found["lower"] <= exact["value"] <= found["upper"]
    assert found["value"] == pytest.approx(exact["value"], abs=0.003)
    assert "an estimate, not exact" in run(*limited).stdout
    assert "--max-memory" in run(*limited, "--latex", status=3).stderr


def test_bad_input():
    assert "has no capacity" in run("performance", *GRID[:5], status=2).stderr
    assert "--source" in run("performance", "ring:4", "--capacity", 1, status=2).stderr
    assert "--all" in run("simulate", BRIDGE, "--demand", 2, "--all", status=2).stderr
