import runpy
import sys

from matplotlib.image import imread

from tests.cases import ROOT


def test_the_quick_study_draws_three_plots_that_show_something(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["classic_study.py", str(tmp_path / "new"), "--quick"])
    plots = runpy.run_path(str(ROOT / "examples/classic_study.py"))["main"]()
    assert "less one link: connected with probability 0.9558359200" in capsys.readouterr().out
    for vary, sign in {"traffic": -1, "capacity": 1, "links": 1}.items():
        assert imread(tmp_path / "new" / f"{vary}.png")[..., :3].std() > 0.05
        rises = [line.get_ydata()[-1] - line.get_ydata()[0] for line in plots[vary].lines]
        assert len(rises) == 3
        assert min(sign * rise for rise in rises) > 0.1
