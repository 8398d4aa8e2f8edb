import runpy
import sys

from matplotlib.image import imread

from tests.cases import ROOT


def test_the_quick_study_draws_three_plots_that_show_something(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["classic_study.py", str(tmp_path / "new"), "--quick"])
    plots = runpy.run_path(str(ROOT / "examples/classic_study.py"))["main"]()
    assert "less one link: connected with probability 0.9558359200" in capsys.readouterr().out
    # The better networks start above 0.9, so added links have little left to gain.
    for vary, least in {"traffic": -0.3, "capacity": 0.3, "links": 0.03}.items():
        assert imread(tmp_path / "new" / f"{vary}.png")[..., :3].std() > 0.05
        rises = [line.get_ydata()[-1] - line.get_ydata()[0] for line in plots[vary].lines]
        assert len(rises) == 3
        assert min(rise / least for rise in rises) > 1
