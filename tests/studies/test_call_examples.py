import csv
import runpy
import sys

import pytest
from matplotlib.image import imread

import symrel
from tests.cases import ROOT

SIMULATION = str(ROOT / "examples/call_simulation.py")


def test_the_simulator_finds_erlang_b_on_one_link():
    example, traffic = runpy.run_path(SIMULATION), {("1", "2"): 8.0}
    network = symrel.erlang("complete:2", traffic=traffic, circuits=10).network
    batches = example["simulate"](network, traffic, 100_000)
    mean, margin = example["interval"]([lost.total() / made.total() for made, lost in batches])
    assert abs(mean - symrel.erlang_b(8, 10)) < 1.5 * margin < 0.01


def test_the_quick_simulation_agrees_with_the_manual(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["call_simulation.py", "--quick"])
    runpy.run_path(SIMULATION, run_name="__main__")
    rows = capsys.readouterr().out.splitlines()[2:]
    manual = (ROOT / "docs/erlang.md").read_text(encoding="utf-8").splitlines()
    assert len(rows) == 8
    for row in rows:
        start, simulated, _, _ = row.rsplit("|", 3)
        (printed,) = (line.rsplit("|", 3)[1] for line in manual if line.startswith(start))
        (mean, margin), (long_mean, _) = (map(float, x.split("±")) for x in (simulated, printed))
        # Too few calls are lost at light load for an interval. Allow 3 in a small pair's 1,500.
        assert abs(mean - long_mean) < max(2 * margin, 0.002)


def test_polska_gets_a_full_matrix_and_a_heat_map(tmp_path, monkeypatch, capsys):
    pytest.importorskip("topohub")
    monkeypatch.setattr(sys, "argv", ["polska_blocking.py", str(tmp_path / "new"), "--quick"])
    runpy.run_path(str(ROOT / "examples/polska_blocking.py"), run_name="__main__")
    assert "0.0100 of the worst pair" in capsys.readouterr().out
    rows = list(csv.reader((tmp_path / "new/polska-blocking.csv").read_text().splitlines()))
    values = [float(cell) for row in rows[1:] for cell in row[1:] if cell]
    assert len(values) == 12 * 11
    assert 0 < min(values) < 0.01 < max(values) < 0.2
    assert imread(tmp_path / "new/polska-blocking.png")[..., :3].std() > 0.1
