import shutil

import pytest

import symrel
from symrel.measures.calls import fixed_point
from symrel.measures.calls.blocking import blocking
from tests.cases import ROOT
from tests.cli.run import run, run_json

FIVE = ROOT / "examples/calls/five-offices.toml"


def test_a_saved_network_gives_the_same_blocking_by_both_roads(tmp_path):
    saved, plot = tmp_path / "sized.toml", tmp_path / "map.svg"
    found = run_json("erlang", FIVE, "--grade", "1%", "--save", saved, "--plot", plot)
    assert found["settled"]
    assert found == run_json("erlang", saved)
    assert "<svg" in plot.read_text()
    for pair in found["pairs"]:
        formula = blocking(saved, source=pair["source"], target=pair["target"])
        assert float(formula.evaluate()) == pytest.approx(pair["blocking"], rel=1e-9)
        assert pair["blocking"] <= 0.01


def test_the_tables_name_the_unit_and_the_approximation():
    text = run("erlang", "ring:3", "--traffic", "uniform:90", "--unit", "ccs", "--circuits", 6)
    expected = symrel.erlang("ring:3", traffic="uniform:2.5", circuits=6).blocking
    for words in ("offered (CCS)", "approximation", f"{expected:.6g}"):
        assert words in text.stdout


def test_unsettled_figures_are_marked_and_never_saved(tmp_path, monkeypatch):
    monkeypatch.setattr(fixed_point, "DAMPED_STEPS", 1)
    monkeypatch.setattr(fixed_point, "IMPLICIT_STEPS", 1)
    result = run("erlang", FIVE, "--save", tmp_path / "sized.toml", status=2)
    assert "NOT SETTLED" in result.stdout
    assert not list(tmp_path.iterdir())


def test_wrong_options_lose_nothing(tmp_path):
    copy = shutil.copy(FIVE, tmp_path)
    assert "input file" in run("erlang", copy, "--save", copy, status=2).stderr
    assert ".png" in run("erlang", copy, "--plot", tmp_path / "map.txt", status=2).stderr
    assert "--p" in run("erlang", copy, "--p", 0.9, status=2).stderr
