import warnings
from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest

from symrel.errors import InputError
from symrel.figures.curves import plot
from symrel.figures.files import save


def formula(title="pair", name="R", evaluate=lambda p: 2 * p - p**2):
    return SimpleNamespace(name=name, title=title, evaluate=evaluate)


def test_the_curve_is_the_formula_from_0_to_1():
    ax = plot(formula())
    p, values = ax.lines[0].get_data()
    assert (p[0], p[-1]) == ax.get_xlim() == (0, 1)
    np.testing.assert_allclose(values, 1 - (1 - p) ** 2, atol=1e-15)
    assert (ax.get_title(), ax.get_ylabel()) == ("pair", "Reliability $R$")


def test_a_constant_is_a_flat_line_on_the_whole_scale():
    ax = plot(formula(name="Q", evaluate=lambda p: 0))
    assert not ax.lines[0].get_ydata().any()
    assert ax.get_ylim()[1] >= 1
    assert ax.get_ylabel() == "Unreliability $Q$"


def test_a_second_curve_is_not_labelled_as_the_first():
    ax = plot(formula(), label="_first")
    assert plot(formula("other", "Q"), ax, label="second") is ax
    assert (ax.get_title(), ax.get_ylabel()) == ("", "Probability")
    assert [x.get_text().strip("\u200b") for x in ax.get_legend().texts] == ["_first", "second"]


@pytest.mark.parametrize(
    ("text", "shown"),
    [("$x_1$", "$x_1$"), (r"$\oops{$ \$", r"$\oops{$ \$"), ("Łódź 東", "Łódź [U+6771]")],
)
def test_a_users_text_stays_text(text, shown, tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.simplefilter("error", UserWarning)
        save(plot(formula(text), label=text), tmp_path / "r.svg")
    assert (tmp_path / "r.svg").read_text(encoding="utf-8").count(f">{shown}</text>") == 2


@pytest.mark.parametrize(
    ("name", "start"), [("r.PNG", b"\x89PNG"), ("r.svg", b"<?xml"), ("r.pdf", b"%PDF")]
)
def test_the_extension_picks_the_format(name, start, tmp_path):
    save(plot(formula()).figure, tmp_path / name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("name", "message"), [("r.jpg", r"\.png"), ("r", r"\.png"), ("absent/r.svg", "no folder")]
)
def test_a_bad_path_is_refused(name, message, tmp_path):
    with pytest.raises(InputError, match=message):
        save(plot(formula()), tmp_path / name)
    assert not list(tmp_path.iterdir())
