import shutil
from fractions import Fraction

import pytest
import sympy

from tests.cases import EXPECTED, example
from tests.cli.run import run, run_json
from tests.tex import compile_latex

TRUNKS = example("trunks")
RULES = EXPECTED["trunks"]["rules"]


@pytest.mark.parametrize("rule", RULES)
def test_the_json_of_both_commands(rule):
    expected = RULES[rule]
    assert run_json("routes", TRUNKS, "--rule", rule)["sequence"] == expected["sequence"]
    found = run_json("blocking", TRUNKS, "--rule", rule, "--method", "source-expansion")
    assert found["exact"] == expected["blocking"]
    assert found["value"] == float(Fraction(expected["blocking"]))
    gap = sympy.sympify(found["expression"]) - sympy.sympify(expected["published_blocking"])
    assert gap.subs({f"q_{i}": 1 - sympy.Symbol(f"p_{i}") for i in range(9)}).expand() == 0
    assert sum(Fraction(route["exact"]) for route in found["routes"]) == 1
    claim = f"B = {expected['published_blocking']}"
    assert run_json("verify", TRUNKS, "--rule", rule, "--claim", claim)["verdict"] == "confirmed"


def test_the_tree_as_text_and_as_a_picture(tmp_path):
    picture = tmp_path / "tree.svg"
    assert run("routes", TRUNKS, "--rule", "spill", "--plot", picture).stdout.splitlines()[
        -10:
    ] == [
        "5",
        "|-- x5 -> 3  (1)",
        "|-- x7 -> 2",
        "|   `-- x3 -> 3  (2)",
        "|-- x8 -> 4",
        "|   |-- x6 -> 3  (3)",
        "|   |-- x4 -> 2",
        "|   |   `-- x3 -> 3  (4)",
        "|   `-- loss  (5)",
        "`-- loss  (6)",
    ]
    assert "6. loss" in picture.read_text()


def test_text_and_latex_give_each_route(tmp_path):
    assert "U_2 = p_3*q_5*p_7" in run("blocking", TRUNKS).stdout
    source = run("blocking", example("switches"), "--document").stdout
    assert "U_{2}" in source
    compile_latex(source, tmp_path)
    assert "## The E-operator" in run("blocking", TRUNKS, "--steps", "--markdown").stdout


def test_many_routes_are_listed_only_on_request():
    words = ("blocking", "complete:7", "--source", 1, "--target", 2, "--routing", "shortest:6")
    assert run_json(*words)["routes"] is None
    assert len(run_json(*words, "--full")["routes"]) == 2 * 326
    assert "--max-terms" in run(*words, "--max-terms", 50, status=3).stderr


def test_all_pairs(tmp_path):
    words = ("blocking", "ring:3", "--all-pairs", "--p", 0.9, "--traffic", "uniform:2")
    found = run_json(*words, "--plot", tmp_path / "pairs.png")
    assert found["exact"] == "19/1000"
    assert [pair["value"] for pair in found["pairs"]] == [0.019] * 6
    assert (tmp_path / "pairs.png").read_bytes().startswith(b"\x89PNG")
    assert run(*words).stderr.count("no routing table") == 1


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        (["--plot", "x.png"], "--all-pairs"),
        (["--all-pairs", "--source", "5"], "--source"),
        (["--source", "3", "--target", "5"], "routing at 3 for 5"),
        (["--method", "diagram"], "source-expansion"),
    ],
)
def test_bad_options(words, cure):
    assert cure in run("blocking", TRUNKS, *words, status=2).stderr


@pytest.mark.parametrize("command", ["routes", "blocking"])
def test_inputs_are_never_overwritten(command, tmp_path):
    copy = shutil.copy(TRUNKS, tmp_path)
    assert "input file" in run(command, TRUNKS, "--routing", copy, "-o", copy, status=2).stderr
