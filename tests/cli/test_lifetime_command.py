import math

import pytest
import sympy

import symrel
from tests.cases import example
from tests.cli.run import run, run_json

BRIDGE = example("bridge")


@pytest.mark.parametrize("name", ["L", "lambda", "E", "gamma"])
def test_sympy_reads_the_mttf(name):
    result = run_json("lifetime", BRIDGE, "--rate", name)
    assert sympy.parse_expr(result["mttf"]) == 49 / (60 * sympy.Symbol(name))


def test_numbers():
    result = run_json("lifetime", "path:3", "--rate", 0.25, "--time", 2, "--time-to", "50%")
    assert (result["mttf"], result["mttf_exact"], result["mttf_method"]) == (2, "2", "exact")
    at = {"time": 2, "reliability": 1 / math.e, "unreliability": 1 - 1 / math.e, "hazard": 0.5}
    assert result["at"] == [pytest.approx(at)]
    assert result["time_to"][0]["time"] == pytest.approx(2 * math.log(2))
    assert "by quadrature" in run("lifetime", BRIDGE, "--weibull", "1.5,100").stdout


def test_json_stays_valid():
    assert run_json("lifetime", BRIDGE, "--rate", "x1=0.1")["mttf"] == "oo"
    assert (
        run_json("lifetime", BRIDGE, "--weibull", "0.5,1", "--time", 0)["at"][0]["hazard"] is None
    )


def test_repair_from_the_file_and_from_options(tmp_path):
    file = tmp_path / "links.csv"
    file.write_text("source,target,mtbf,mttr\na,b,99,1\na,b,99,1\n")
    result = run_json("lifetime", file, "--exact")
    assert (result["mttf"], result["unavailability_exact"]) == (148.5, "1/10000")
    assert result["mean_down_time"] == 0.5
    assert run_json("lifetime", file, "--mttr", 4)["mean_down_time"] == pytest.approx(2)
    assert "node a has no mttr" in run("lifetime", file, "--rate", "nodes=1").stderr
    assert r"\nu" in run("lifetime", file, "--latex").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "--rate L"),
        (["--rate", 1, "--rate", 2], "twice"),
        (["--rate", "L", "--time", 1], "needs numbers"),
        (["--rate", 1, "--time", -1], "negative"),
        (["--rate", 1, "--time", "1e999"], "not finite"),
        (["--rate", 1, "--time-to", 1], "between 0 and 1"),
        (["--weibull", "2,1", "--mttr", 1], "--mtbf"),
        (["--rate", 1, "--plot", "curve.txt"], ".png"),
    ],
)
def test_bad_options(words, message):
    assert message in run("lifetime", BRIDGE, *words, status=2).stderr


def test_plots(tmp_path):
    run("lifetime", BRIDGE, "--rate", 1, "--plot", tmp_path / "life.svg")
    assert "<svg" in (tmp_path / "life.svg").read_text()
    life = symrel.lifetime("path:2", rate=2)
    axes = symrel.plot_lifetime(life)
    assert axes.lines[0].get_xydata()[-1] == pytest.approx([math.log(100) / 2, 0.01])
    assert symrel.plot_lifetime(life, axes, quantity="hazard", times=[0, 1], label="$") is axes
    assert axes.lines[1].get_ydata() == pytest.approx([2, 2])
